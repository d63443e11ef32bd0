lib_include = [public_include, include_directories('.')]
lib_deps = [cc.find_library('m', required: false)]
if host_machine.system() != 'windows'
  lib_deps += dependency('threads')
endif
lib_sources = []
lib_objects = []

subdir('base')
subdir('model')
subdir('kernel')
subdir('dp')
subdir('bound')
subdir('search')
subdir('solve')
subdir('sheet')
subdir('formats')

# A DLL takes its exports from a list. With dllexport, the static library, which is made of the
# same objects, would make every program that links it export them too.
exports = {}
foreach name, headers : {'megalo': public_headers, 'megalo-mpi': files('../include/megalo/mpi.h')}
  exports += {name: {}}
  if host_machine.system() == 'windows'
    definitions = custom_target(
      input: headers,
      output: name + '.def',
      command: [find_program('../tools/list-functions'), '@INPUT@'],
      capture: true,
    )
    exports += {name: {'vs_module_defs': definitions}}
  endif
endforeach

# The soname's number changes only with an incompatible ABI, whatever the release is called.
megalo_lib = library(
  'megalo',
  lib_sources,
  objects: lib_objects,
  kwargs: exports['megalo'],
  include_directories: lib_include,
  dependencies: lib_deps,
  gnu_symbol_visibility: 'hidden',
  version: meson.project_version(),
  soversion: '1',
  install: true,
)

megalo_dep = declare_dependency(
  link_with: megalo_lib,
  include_directories: public_include,
  dependencies: lib_deps,
)
meson.override_dependency('megalo', megalo_dep)

# The same objects with their hidden symbols within reach, for tests of internals.
megalo_internal_dep = declare_dependency(
  link_with: static_library(
    'megalo_internal',
    objects: megalo_lib.extract_all_objects(recursive: true),
    build_by_default: false,
  ),
  include_directories: lib_include,
  dependencies: lib_deps,
)

subdir('mpi')
subdir('command')
