lib_sources += files(
  'read.c',
  'shipped.c',
)
