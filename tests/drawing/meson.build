drawing_env = {'MEGALO_CASES': meson.project_source_root() / 'tests' / 'cases'}
foreach name : ['cleaning', 'drawings', 'dxf', 'geometry', 'sheet']
  program = executable(
    'test_' + name,
    'test_' + name + '.c',
    dependencies: [megalo_internal_dep, cmocka_dep],
  )
  test(name, program, env: drawing_env, suite: 'drawing', timeout: 120)
endforeach

dump_sheet = executable('dump_sheet', 'dump_sheet.c', dependencies: megalo_dep)

# MEGALO_PYTHON names the interpreter that has the packages of tools/requirements.txt.
drawing_shell = find_program('sh', required: false)
if drawing_shell.found() and not meson.is_cross_build()
  test(
    'ezdxf',
    drawing_shell,
    args: [
      '-c', 'exec "${MEGALO_PYTHON:-python3}" "$@"', 'sh',
      files('test_ezdxf.py'),
      dump_sheet,
    ],
    suite: 'drawing',
    timeout: 120,
  )
endif
