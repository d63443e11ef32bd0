lib_sources += files(
  'auto.c',
  'cancel.c',
  'estimate.c',
  'methods.c',
  'options.c',
  'solution.c',
  'solve.c',
)
