radiation_sources = files('problems.c', 'site.c')

radiation = executable('radiation', 'main.c', radiation_sources, dependencies: example_deps)
test('radiation', radiation, args: ['10'], suite: 'examples')

if cmocka_dep.found()
  test(
    'radiation checks',
    executable(
      'test_radiation',
      'test_radiation.c',
      radiation_sources,
      dependencies: [example_deps, cmocka_dep],
    ),
    suite: 'examples',
  )
endif
