foreach name : ['base', 'forms', 'full', 'full_forms', 'kernel', 'known', 'problem', 'promises', 'ranks', 'solve', 'window']
  program = executable('test_' + name, 'test_' + name + '.c', dependencies: support_dep)
  test(name, program, suite: 'core', timeout: 300)
endforeach
