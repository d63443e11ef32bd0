drawing_env = {'MEGALO_CASES': meson.project_source_root() / 'tests' / 'cases'}
foreach name : ['cleaning', 'drawings', 'doubts', 'dxf', 'geometry', 'selection', 'sheet', 'svg']
  program = executable(
    'test_' + name,
    'test_' + name + '.c',
    dependencies: [megalo_internal_dep, cmocka_dep],
  )
  test(name, program, env: drawing_env, suite: 'drawing', timeout: 120)
endforeach

dump_sheet = executable('dump_sheet', 'dump_sheet.c', dependencies: megalo_dep)

if has_pytest
  foreach name : ['ezdxf', 'info', 'svgelements']
    test(
      name,
      pytest,
      args: files('test_' + name + '.py'),
      env: {'MEGALO_DUMP_SHEET': dump_sheet.full_path(), 'MEGALO_COMMAND': megalo_command.full_path()},
      depends: [dump_sheet, megalo_command],
      suite: 'drawing',
      timeout: 120,
    )
  endforeach
endif
