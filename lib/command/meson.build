# The command is no part of the library. tools/meson.build and the Python package link it.

# Everything but main(), for each program that runs these commands.
command_sources = files(
  'allowance.c',
  'check.c',
  'console.c',
  'cut.c',
  'cut_flags.c',
  'cut_report.c',
  'drawing.c',
  'drawing_info.c',
  'drawing_peek.c',
  'info.c',
  'json.c',
  'machine.c',
  'outputs.c',
  'paths.c',
  'problem_file.c',
  'program.c',
  'progress.c',
  'solve.c',
  'solver.c',
)
command_include = include_directories('.')
command_main = files('main.c')
mpi_command_main = files('mpi/main.c')
is_mingw = host_machine.system() == 'windows' and cc.get_argument_syntax() == 'gcc'
command_link_args = is_mingw ? ['-municode'] : []
