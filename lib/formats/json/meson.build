lib_sources += files('lists.c', 'problem.c', 'route.c', 'save.c', 'syntax.c', 'values.c')
