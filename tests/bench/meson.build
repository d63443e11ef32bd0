executable('bench_full', 'full.c', dependencies: support_dep)
