lib_sources += files('cycles.c', 'expand.c', 'floor.c', 'network.c', 'order.c', 'prover.c', 'recursion.c')

subdir('fixed')
subdir('loads')
subdir('terms')
