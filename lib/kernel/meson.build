lib_sources += files(
  'dispatch.c',
  'neon.c',
  'portable.c',
)

# Only these files get instruction-set flags, so the rest runs on any x86-64.
if host_machine.cpu_family() == 'x86_64'
  msvc = cc.get_argument_syntax() == 'msvc'
  # MinGW's GCC cannot align the stack for spilled vectors, so its assembler must not assume it.
  unaligned = host_machine.system() == 'windows' ? cc.get_supported_arguments('-Wa,-muse-unaligned-vector-move') : []
  foreach name, flags : {
    'avx2': msvc ? ['/arch:AVX2'] : ['-mavx2'],
    'avx512': msvc ? ['/arch:AVX512'] : ['-mavx512f', '-mavx512bw'],
  }
    kernel = static_library(
      'kernel_' + name,
      name + '.c',
      c_args: flags + unaligned,
      include_directories: lib_include,
      gnu_symbol_visibility: 'hidden',
      pic: true,
    )
    lib_objects += kernel.extract_all_objects(recursive: false)
  endforeach
endif
