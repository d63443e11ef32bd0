# These test the installed wheel, which tools/python-package puts where MEGALO_PYTHON finds it.
if has_pytest
  test('python', pytest, args: meson.current_source_dir(), suite: 'python', timeout: 120)
endif
