foreach name : ['moves', 'pricing', 'heuristic', 'layouts', 'list_costs']
  sources = ['test_' + name + '.c', 'layout.c', 'rig.c']
  program = executable('test_' + name, sources, dependencies: support_dep)
  test(name, program, suite: 'search', timeout: 300)
endforeach
