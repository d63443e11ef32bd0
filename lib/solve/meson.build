lib_sources += files(
  'auto.c',
  'bottleneck.c',
  'cancel.c',
  'estimate.c',
  'infeasible.c',
  'methods.c',
  'options.c',
  'solution.c',
  'solve.c',
  'step_costs.c',
  'threshold.c',
)
