lib_sources += files('expand.c', 'floor.c', 'network.c', 'order.c', 'prover.c', 'recursion.c')

subdir('fixed')
subdir('loads')
subdir('terms')
