foreach name : ['base', 'bottleneck', 'forms', 'full', 'full_forms', 'infeasible', 'kernel', 'known', 'lists', 'problem', 'promises', 'ranks', 'solve', 'window']
  program = executable('test_' + name, 'test_' + name + '.c', dependencies: support_dep)
  test(name, program, suite: 'core', timeout: 300)
endforeach
