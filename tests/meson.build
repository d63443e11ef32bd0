cmocka_dep = dependency('cmocka', required: get_option('tests').disable_auto_if(meson.is_subproject()))
if not cmocka_dep.found()
  subdir_done()
endif

test_include = include_directories('.')

# The tests in Python need a POSIX shell, and run only what was built for this machine.
has_pytest = find_program('sh', required: false).found() and not meson.is_cross_build()
pytest = find_program('run-pytest', required: false)

subdir('support')
subdir('core')
subdir('search')
subdir('bound')
subdir('formats')
subdir('command')
subdir('drawing')
subdir('bench')
subdir('cutting')
subdir('machines')
subdir('outside')
subdir('mpi')
subdir('fuzz')
subdir('safety')
subdir('platform')
subdir('abi')
