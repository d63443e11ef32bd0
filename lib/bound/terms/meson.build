lib_sources += files(
  'ascent.c',
  'expand.c',
  'floors.c',
  'flows.c',
  'lines.c',
  'rises.c',
  'terms.c',
  'triples.c',
)
