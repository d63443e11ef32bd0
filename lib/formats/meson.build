lib_sources += files(
  'tsplib_costs.c',
  'tsplib_instance.c',
  'tsplib_keywords.c',
  'tsplib_precedence.c',
  'tsplib_problem.c',
  'tsplib_scanner.c',
  'tsplib_sets.c',
  'tsplib_tour.c',
)
subdir('dxf')
subdir('output')
subdir('drawing')
