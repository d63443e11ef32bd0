lib_sources += files(
  'gcode.c',
  'plan_output.c',
  'svg.c',
  'svg_numbers.c',
)
