project(
  'megalo',
  'c',
  version: '1.1.0',
  license: 'MIT',
  meson_version: '>=0.61.0',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=3', 'default_library=both'],
)

cc = meson.get_compiler('c')

# Fused multiply-add would make distances, and so routes, differ between processors.
add_project_arguments(
  cc.get_supported_arguments(
    '-ffp-contract=off',
    '-fno-math-errno',
    '-Wshadow',
    '-Wvla',
    '-Wstrict-prototypes',
    '-Wmissing-prototypes',
  ),
  language: 'c',
)

# The x87 unit keeps extra digits in its registers, so equal costs would not compare equal.
if host_machine.cpu_family() == 'x86' and cc.get_argument_syntax() == 'gcc'
  add_project_arguments('-msse2', '-mfpmath=sse', language: 'c')
endif

subdir('include')
subdir('lib')
if get_option('python')
  subdir('bindings/python')
  subdir_done()
endif
subdir('pkgconfig')
subdir('tools')
subdir('tests')
subdir('docs')
if cmocka_dep.found()
  subdir('bindings/python/tests')
endif

if get_option('examples').disable_auto_if(meson.is_subproject()).allowed()
  subdir('examples')
endif
