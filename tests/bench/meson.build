executable(
  'bench_full',
  'full.c',
  'full_lists.c',
  'full_timing.c',
  '../../examples/radiation/problems.c',
  '../../examples/radiation/site.c',
  include_directories: include_directories('../../examples/radiation'),
  dependencies: support_dep,
)
executable('bench_latency', 'latency.c', dependencies: support_dep)

executable(
  'bench_radiation',
  'radiation.c',
  '../../examples/radiation/problems.c',
  '../../examples/radiation/site.c',
  include_directories: '../../examples/radiation',
  dependencies: support_dep,
)
