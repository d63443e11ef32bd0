lib_sources += files(
  'box_tree.c',
  'geometry.c',
  'warnings.c',
)
