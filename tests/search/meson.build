foreach name : ['moves', 'heuristic', 'layouts']
  program = executable('test_' + name, 'test_' + name + '.c', 'layout.c', dependencies: support_dep)
  test(name, program, suite: 'search', timeout: 300)
endforeach
