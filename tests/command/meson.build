# These start processes and open a terminal the POSIX way.
if host_machine.system() == 'windows' or meson.is_cross_build()
  subdir_done()
endif

foreach name : ['command', 'files']
  test(
    name,
    executable('test_' + name, 'test_' + name + '.c', 'process.c', dependencies: fixture_dep),
    env: {'MEGALO_COMMAND': megalo_command.full_path()},
    depends: megalo_command,
    suite: 'command',
  )
endforeach
