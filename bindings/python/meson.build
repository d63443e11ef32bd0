python = import('python').find_installation()
package_dir = python.get_install_dir(pure: false, subdir: 'megalo')

# A copy of the library without a version in its name, since a wheel holds no symbolic links.
shared_module(
  'megalo',
  name_prefix: 'lib',
  name_suffix: host_machine.system() == 'windows' ? 'dll' : 'so',
  objects: megalo_lib.extract_all_objects(recursive: true),
  dependencies: lib_deps,
  install: true,
  install_dir: package_dir,
  install_tag: 'python-runtime',
)

# The command, which __main__.py runs. It holds the library, so that it needs no path to find it.
executable(
  'megalo',
  command_sources,
  command_main,
  objects: megalo_lib.extract_all_objects(recursive: true),
  include_directories: public_include,
  dependencies: lib_deps,
  link_args: command_link_args,
  install: true,
  install_dir: package_dir,
  install_tag: 'python-runtime',
)

custom_target(
  'declarations',
  output: '_declarations.py',
  command: [python, files('declare_cffi.py'), meson.project_source_root() / 'include', '@OUTPUT@'],
  depend_files: public_headers,
  install: true,
  install_dir: package_dir,
  install_tag: 'python-runtime',
)

python.install_sources(
  'megalo/__init__.py',
  'megalo/__main__.py',
  'megalo/_callbacks.py',
  'megalo/_cancel.py',
  'megalo/_convert.py',
  'megalo/_cuts.py',
  'megalo/_declarations.pyi',
  'megalo/_errors.py',
  'megalo/_geometry.py',
  'megalo/_handle.py',
  'megalo/_instance.py',
  'megalo/_library.py',
  'megalo/_lists.py',
  'megalo/_machines.py',
  'megalo/_plan.py',
  'megalo/_plot.py',
  'megalo/_problem.py',
  'megalo/_remaining.py',
  'megalo/_route.py',
  'megalo/_run.py',
  'megalo/_settings.py',
  'megalo/_sheet.py',
  'megalo/_sheet_settings.py',
  'megalo/_sheet_shapes.py',
  'megalo/_solution.py',
  'megalo/_store.py',
  'megalo/_terms.py',
  'megalo/py.typed',
  pure: false,
  subdir: 'megalo',
)
