lib_sources += files(
  'closed.c',
  'count.c',
  'full.c',
  'layer.c',
  'lists.c',
  'needs.c',
  'ranks.c',
  'recursion.c',
  'step.c',
  'step_priced.c',
  'stepper.c',
  'trace.c',
)
