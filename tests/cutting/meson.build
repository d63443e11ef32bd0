foreach name : ['cases', 'common_lines', 'order', 'plan', 'tool_paths']
  test(
    name,
    executable(
      'test_' + name,
      'test_' + name + '.c',
      include_directories: test_include,
      dependencies: [megalo_dep, cmocka_dep, cc.find_library('m', required: false)],
    ),
    env: drawing_env,
    suite: 'cutting',
    timeout: 120,
  )
endforeach

if has_pytest
  foreach name : ['metal', 'plans']
    test(
      name,
      pytest,
      args: files('test_' + name + '.py'),
      env: {'MEGALO_COMMAND': megalo_command.full_path()},
      depends: megalo_command,
      suite: 'cutting',
      timeout: 240,
    )
  endforeach
endif
