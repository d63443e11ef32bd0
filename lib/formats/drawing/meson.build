lib_sources += files(
  'arc_fit.c',
  'clip.c',
  'code_page_tables.c',
  'code_pages.c',
  'pen.c',
  'read.c',
  'size.c',
)
