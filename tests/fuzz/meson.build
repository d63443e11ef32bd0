fuzz_dep = declare_dependency(
  link_with: static_library(
    'fuzz',
    'fuzz.c',
    'mutate.c',
    'sheet_checks.c',
    dependencies: support_dep,
  ),
  dependencies: support_dep,
)
seeded = static_library('seeded', 'seeded.c', dependencies: support_dep)

# Rounds of the seeded pass. A target's folder of seeds also holds each input that once failed.
foreach name, rounds : {'tsplib': 4000, 'problem_file': 8000, 'tour': 4000, 'profile': 600, 'dxf': 1500, 'svg': 600, 'shapes': 300, 'calls': 1500}
  sources = name in ['tsplib', 'problem_file'] ? ['instance.c'] : [name + '.c']
  if name in ['dxf', 'svg']
    sources = ['drawing.c']
  elif name == 'calls'
    sources += ['calls_problem.c', 'calls_sheet.c', 'calls_solve.c']
  endif
  target = static_library('target_' + name, sources, dependencies: support_dep)
  seeds = [meson.current_source_dir() / 'seeds' / name]
  if name == 'dxf'
    seeds += meson.project_source_root() / 'tests' / 'cases'
  endif
  test(
    'fuzz_' + name,
    executable('seeded_' + name, link_whole: [seeded, target], dependencies: fuzz_dep),
    args: [rounds.to_string()] + seeds,
    suite: 'fuzz',
    timeout: 120,
  )
  # tools/fuzz builds these.
  if cc.get_id() == 'clang'
    executable(
      'fuzz_' + name,
      'libfuzzer.c',
      link_whole: target,
      link_args: '-fsanitize=fuzzer',
      dependencies: fuzz_dep,
      build_by_default: false,
    )
  endif
endforeach
