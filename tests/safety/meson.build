if host_machine.system() != 'linux'
  subdir_done()
endif

safety_env = {'MEGALO_TESTS': meson.project_source_root() / 'tests'}

wrapped = []
foreach name : [
  'clock_gettime', 'close', 'fsync', 'pthread_cond_init', 'pthread_create', 'pthread_mutex_init',
  'read', 'rename', 'write',
]
  wrapped += '-Wl,--wrap=' + name
endforeach
fault_dep = declare_dependency(
  link_whole: static_library('fault', 'fault.c', dependencies: support_dep),
  link_args: wrapped,
  dependencies: [support_dep, fixture_dep],
)

foreach name, needs : {
  'cgroup': [support_dep, fixture_dep],
  'pipeline_faults': fault_dep,
  'solve_faults': fault_dep,
  'threads': support_dep,
}
  program = executable('test_' + name, 'test_' + name + '.c', dependencies: needs)
  test(name, program, env: safety_env, suite: 'safety', timeout: 120)
endforeach

if meson.is_cross_build()
  subdir_done()
endif

test(
  'locale',
  find_program('in-comma-locale'),
  args: [
    shared_module('set_locale', 'set_locale.c', override_options: 'b_sanitize=none'),
    executable(
      'test_locale',
      'test_locale.c',
      '../command/process.c',
      dependencies: [support_dep, fixture_dep],
    ),
  ],
  env: safety_env + {'MEGALO_COMMAND': megalo_command.full_path()},
  depends: megalo_command,
  suite: 'safety',
)

safety_python = find_program('python3', required: false)
if safety_python.found()
  test('limits', safety_python, args: [files('limits.py'), megalo_command], suite: 'safety')
endif
