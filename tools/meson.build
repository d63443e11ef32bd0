# The programs, whose sources are in lib/command.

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
    mpi_command_main,
    include_directories: command_include,
    dependencies: [command_dep, mpi_dep],
    gnu_symbol_visibility: 'hidden',
    build_by_default: not meson.is_subproject(),
    install: not meson.is_subproject(),
  )
endif
