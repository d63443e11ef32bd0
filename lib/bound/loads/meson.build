lib_sources += files(
  'balance.c',
  'blend.c',
  'build.c',
  'graph.c',
  'learn.c',
  'levels.c',
  'loads.c',
  'moves.c',
  'refine.c',
  'steps.c',
  'swaps.c',
)
