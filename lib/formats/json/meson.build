lib_sources += files('lists.c', 'problem.c', 'route.c', 'syntax.c', 'values.c')
