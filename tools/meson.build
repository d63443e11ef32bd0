# Everything but main(), for each program that runs these commands.
command_sources = files(
  'megalo/allowance.c',
  'megalo/check.c',
  'megalo/console.c',
  'megalo/cut.c',
  'megalo/cut_flags.c',
  'megalo/cut_report.c',
  'megalo/info.c',
  'megalo/json.c',
  'megalo/machine.c',
  'megalo/outputs.c',
  'megalo/problem_file.c',
  'megalo/program.c',
  'megalo/progress.c',
  'megalo/solve.c',
  'megalo/solver.c',
)
command_include = include_directories('megalo')
command_main = files('megalo/main.c')
is_mingw = host_machine.system() == 'windows' and cc.get_argument_syntax() == 'gcc'
command_link_args = is_mingw ? ['-municode'] : []

# The Python package builds the command for itself.
if get_option('python')
  subdir_done()
endif

# Linked statically where it can be, so that it runs from any prefix without a library path.
command_dep = declare_dependency(
  include_directories: public_include,
  link_with: get_option('default_library') == 'both' ? megalo_lib.get_static_lib() : megalo_lib,
  dependencies: lib_deps,
)

megalo_command = executable(
  'megalo',
  command_sources,
  command_main,
  dependencies: command_dep,
  link_args: command_link_args,
  gnu_symbol_visibility: 'hidden',
  build_by_default: not meson.is_subproject(),
  install: not meson.is_subproject(),
)

if mpi_dep.found()
  megalo_mpi_command = executable(
    'megalo-mpi',
    command_sources,
    megalo_mpi_sources,
    'megalo-mpi/main.c',
    include_directories: command_include,
    dependencies: [command_dep, mpi_dep],
    gnu_symbol_visibility: 'hidden',
    build_by_default: not meson.is_subproject(),
    install: not meson.is_subproject(),
  )
endif
