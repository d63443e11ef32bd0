# Meson derives the private libraries, which a static link needs, from the target.
import('pkgconfig').generate(
  megalo_lib,
  name: 'megalo',
  filebase: 'megalo',
  description: 'Routing through megalopolises under precedence, with list-dependent costs',
)

if mpi_dep.found()
  # MPI's own flags come from the caller's mpicc.
  import('pkgconfig').generate(
    name: 'megalo-mpi',
    filebase: 'megalo-mpi',
    description: 'The full recursion of megalo across MPI ranks',
    libraries: ['-L${libdir}', '-lmegalo-mpi'],
    requires: 'megalo',
  )
endif
