lib_sources += files(
  'contacts.c',
  'copies.c',
  'faces.c',
  'gaps.c',
  'graph.c',
  'joints.c',
  'loops.c',
  'nesting.c',
  'prepare.c',
  'select.c',
  'stock.c',
)
