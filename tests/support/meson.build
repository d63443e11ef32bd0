support_lib = static_library(
  'support',
  'ledger.c',
  'oracle.c',
  'sample.c',
  'sample_costs.c',
  'sample_lists.c',
  'sample_problem.c',
  'sample_problem_lists.c',
  'testing.c',
  include_directories: [test_include, lib_include],
  dependencies: cmocka_dep,
)

support_dep = declare_dependency(
  link_with: support_lib,
  include_directories: test_include,
  dependencies: [cmocka_dep, megalo_internal_dep],
)
