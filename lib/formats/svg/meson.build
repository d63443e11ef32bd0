lib_sources += files(
  'path_data.c',
  'read.c',
  'shapes.c',
  'style.c',
  'style_sheet.c',
  'values.c',
  'walk.c',
  'xml.c',
)
