public_include = include_directories('.')

public_headers = files(
  'megalo/callbacks.h',
  'megalo/core.h',
  'megalo/instance.h',
  'megalo/lists.h',
  'megalo/machine.h',
  'megalo/megalo.h',
  'megalo/options.h',
  'megalo/plan.h',
  'megalo/problem.h',
  'megalo/ranks.h',
  'megalo/route.h',
  'megalo/sheet.h',
  'megalo/solution.h',
  'megalo/solve.h',
  'megalo/store.h',
)
install_headers(public_headers, subdir: 'megalo')
