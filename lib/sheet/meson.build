lib_sources += files(
  'box_tree.c',
  'contours.c',
  'geometry.c',
  'names.c',
  'paths.c',
  'settings.c',
  'sheet.c',
  'warning_kinds.c',
  'warnings.c',
)
subdir('clean')
subdir('plan')
