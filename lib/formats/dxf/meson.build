lib_sources += files(
  'blocks.c',
  'clips.c',
  'drawing.c',
  'entities.c',
  'hatches.c',
  'place.c',
  'point_lists.c',
  'read.c',
  'record.c',
  'sections.c',
  'splines.c',
  'tags.c',
)
