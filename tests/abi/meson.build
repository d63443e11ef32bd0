# These read the libraries with GNU binutils, which tools/install-packages provides.
if build_machine.system() != 'linux'
  subdir_done()
endif

if get_option('default_library') == 'both'
  test(
    'symbols',
    pytest,
    args: files('test_symbols.py'),
    env: {
      'MEGALO_SHARED': megalo_lib.get_shared_lib().full_path(),
      'MEGALO_STATIC': megalo_lib.get_static_lib().full_path(),
      'MEGALO_BINUTILS': meson.get_external_property('binutils_prefix', ''),
    },
    depends: [megalo_lib.get_shared_lib(), megalo_lib.get_static_lib()],
    suite: 'abi',
  )
endif

if has_pytest
  test('layers', pytest, args: files('test_layers.py'), suite: 'abi')
  test('interface', pytest, args: files('test_interface.py'), suite: 'abi', timeout: 120)
endif
