# These build and run what a user would, in empty folders, with a POSIX shell.
if not has_pytest or host_machine.system() != 'linux'
  subdir_done()
endif

foreach name : ['c', 'pages', 'rust']
  test(
    name,
    pytest,
    args: ['-s', files('test_' + name + '.py')],
    env: {'MEGALO_COMMAND': megalo_command.full_path(), 'MEGALO_KEEP': meson.current_build_dir()},
    depends: megalo_command,
    suite: 'outside',
    priority: 1,
    timeout: 600,
  )
endforeach
