# A library of its own, so that the core gains no dependency.
mpi_dep = dependency('mpi', language: 'c', required: get_option('mpi'), include_type: 'system')
if not mpi_dep.found()
  subdir_done()
endif

megalo_mpi_sources = files('mpi.c')
megalo_mpi_lib = library(
  'megalo-mpi',
  megalo_mpi_sources,
  kwargs: exports['megalo-mpi'],
  dependencies: [megalo_dep, mpi_dep],
  gnu_symbol_visibility: 'hidden',
  version: meson.project_version(),
  soversion: '1',
  install: true,
)
install_headers('../../include/megalo/mpi.h', subdir: 'megalo')

megalo_mpi_dep = declare_dependency(link_with: megalo_mpi_lib, dependencies: [megalo_dep, mpi_dep])
meson.override_dependency('megalo-mpi', megalo_mpi_dep)
