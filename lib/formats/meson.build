lib_sources += files(
  'gcode.c',
  'plan_output.c',
  'svg.c',
  'svg_numbers.c',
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
