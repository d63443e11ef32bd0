# These test the installed wheel, which tools/python-package puts where MEGALO_PYTHON finds it.
python_shell = find_program('sh', required: false)
if python_shell.found() and not meson.is_cross_build()
  test(
    'python',
    python_shell,
    args: [
      '-c',
      '[ -n "${MEGALO_PYTHON:-}" ] || exit 77; exec "$MEGALO_PYTHON" -B -m pytest -q -p no:cacheprovider "$@"',
      'sh',
      meson.current_source_dir(),
    ],
    suite: 'python',
    timeout: 120,
  )
endif
