lib_sources += files(
  'full.c',
)
