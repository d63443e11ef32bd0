# Meson derives the private libraries, which a static link needs, from the target.
import('pkgconfig').generate(
  megalo_lib,
  name: 'megalo',
  filebase: 'megalo',
  description: 'Routing through megalopolises under precedence, with list-dependent costs',
)

if mpi_dep.found()
  # MPI's own flags come from the caller's mpicc.
  import('pkgconfig').generate(
    name: 'megalo-mpi',
    filebase: 'megalo-mpi',
    description: 'The full recursion of megalo across MPI ranks',
    libraries: ['-L${libdir}', '-lmegalo-mpi'],
    requires: 'megalo',
  )
endif

# The same for CMake's find_package(). It finds the headers by a path from the library's folder.
cmake_includedir = get_option('includedir')
if import('fs').is_absolute(get_option('libdir'))
  cmake_includedir = get_option('prefix') / cmake_includedir
else
  foreach level : get_option('libdir').split('/')
    cmake_includedir = '..' / cmake_includedir
  endforeach
endif
if host_machine.system() == 'windows'
  cmake_shared = cc.get_argument_syntax() == 'msvc' ? 'megalo.lib' : 'libmegalo.dll.a'
else
  cmake_shared = host_machine.system() == 'darwin' ? 'libmegalo.dylib' : 'libmegalo.so'
endif

foreach name : ['megaloConfig.cmake', 'megaloConfigVersion.cmake']
  configure_file(
    input: name + '.in',
    output: name,
    format: 'cmake@',
    configuration: {
      'INCLUDEDIR': cmake_includedir,
      'KINDS': get_option('default_library') == 'both' ? 'shared static' : get_option('default_library'),
      'LIBM': cc.find_library('m', required: false).found() ? 'm' : '',
      'MAJOR': meson.project_version().split('.')[0],
      'SHARED': cmake_shared,
      'VERSION': meson.project_version(),
    },
    install_dir: get_option('libdir') / 'cmake' / 'megalo',
    install_tag: 'devel',
  )
endforeach
