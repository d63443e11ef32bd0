executable('bench_full', 'full.c', dependencies: support_dep)
executable('bench_latency', 'latency.c', dependencies: support_dep)
