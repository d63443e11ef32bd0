# These read the libraries with GNU binutils, which tools/install-packages provides.
if build_machine.system() != 'linux'
  subdir_done()
endif

abi_shell = find_program('sh')
abi_pytest = ['-c', 'exec "${MEGALO_PYTHON:-python3}" -B -m pytest -q -p no:cacheprovider "$@"', 'sh']

if get_option('default_library') == 'both'
  test(
    'symbols',
    abi_shell,
    args: abi_pytest + files('test_symbols.py'),
    env: {
      'MEGALO_SHARED': megalo_lib.get_shared_lib().full_path(),
      'MEGALO_STATIC': megalo_lib.get_static_lib().full_path(),
      'MEGALO_BINUTILS': meson.get_external_property('binutils_prefix', ''),
    },
    depends: [megalo_lib.get_shared_lib(), megalo_lib.get_static_lib()],
    suite: 'abi',
  )
endif

if not meson.is_cross_build()
  test('interface', abi_shell, args: abi_pytest + files('test_interface.py'), suite: 'abi', timeout: 120)
endif
