lib_sources += files(
  'ascent.c',
  'expand.c',
  'floors.c',
  'flows.c',
  'lifts.c',
  'lines.c',
  'terms.c',
  'triples.c',
)
