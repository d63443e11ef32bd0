# These build and run what a user would, in empty folders, with a POSIX shell.
if not drawing_shell.found() or meson.is_cross_build() or host_machine.system() != 'linux'
  subdir_done()
endif

foreach name : ['c', 'pages', 'rust']
  test(
    name,
    drawing_shell,
    args: [
      '-c', 'exec "${MEGALO_PYTHON:-python3}" -B -m pytest -q -s -p no:cacheprovider "$@"', 'sh',
      files('test_' + name + '.py'),
    ],
    env: {'MEGALO_COMMAND': megalo_command.full_path(), 'MEGALO_KEEP': meson.current_build_dir()},
    depends: megalo_command,
    suite: 'outside',
    priority: 1,
    timeout: 600,
  )
endforeach
