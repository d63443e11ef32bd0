lib_sources += files(
  'arc_fit.c',
  'blocks.c',
  'code_page_tables.c',
  'code_pages.c',
  'drawing.c',
  'entities.c',
  'place.c',
  'read.c',
  'sections.c',
  'splines.c',
  'tags.c',
)
