lib_sources += files(
  'gcode.c',
  'gcode_moves.c',
  'plan_output.c',
  'svg.c',
  'svg_legend.c',
  'svg_numbers.c',
)
