if not mpi_dep.found() or not has_pytest
  subdir_done()
endif

mpi_test = executable(
  'test_library',
  'test_library.c',
  megalo_mpi_sources,
  dependencies: [support_dep, mpi_dep],
)
test(
  'mpi',
  pytest,
  args: files('test_mpi.py'),
  env: {
    'MEGALO_COMMAND': megalo_command.full_path(),
    'MEGALO_MPI_COMMAND': megalo_mpi_command.full_path(),
    'MEGALO_MPI_TEST': mpi_test.full_path(),
  },
  depends: [megalo_command, megalo_mpi_command, mpi_test],
  suite: 'mpi',
  timeout: 240,
)
