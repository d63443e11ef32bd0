lib_sources += files(
  'chains.c',
  'costs.c',
  'keywords.c',
  'loads.c',
  'nodes.c',
  'precedence.c',
  'problem.c',
  'sets.c',
)
