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

# The soname's number changes only with an incompatible ABI, whatever the release is called.
megalo_lib = library(
  'megalo',
  lib_sources,
  objects: lib_objects,
  c_args: get_option('default_library') == 'static' ? [] : ['-DMEGALO_BUILDING_SHARED'],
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
