foreach name : ['auto', 'bounded', 'cycles', 'combs', 'loads', 'positions', 'terms']
  program = executable('test_' + name, 'test_' + name + '.c', 'rig.c', dependencies: support_dep)
  test(name, program, suite: 'bound', timeout: 300)
endforeach
