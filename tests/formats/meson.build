fixture_dep = declare_dependency(
  link_with: static_library('fixture', 'fixture.c', dependencies: [megalo_internal_dep, cmocka_dep]),
  include_directories: '.',
  dependencies: [megalo_internal_dep, cmocka_dep],
)

foreach name : [
  'file',
  'problem_file',
  'store',
  'text',
  'tour',
  'tsplib',
  'tsplib_damage',
  'tsplib_data',
  'tsplib_variants',
]
  program = executable('test_' + name, 'test_' + name + '.c', dependencies: [fixture_dep, support_dep])
  test(name, program, args: name == 'store' ? files('stored/version-1.json') : [], suite: 'formats')
endforeach
