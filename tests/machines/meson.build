foreach name : ['profiles', 'sheet_rules']
  test(
    name,
    executable(
      'test_' + name,
      'test_' + name + '.c',
      include_directories: test_include,
      dependencies: support_dep,
    ),
    env: drawing_env,
    suite: 'machines',
    timeout: 120,
  )
endforeach

if has_pytest
  foreach name : ['controllers', 'rules_by_shapely']
    test(
      name,
      pytest,
      args: files('test_' + name + '.py'),
      env: {
        'MEGALO_COMMAND': megalo_command.full_path(),
        'PYTHONPATH': meson.project_source_root() / 'tests' / 'cutting',
      },
      depends: megalo_command,
      suite: 'machines',
      timeout: 240,
    )
  endforeach
endif
