wanted = get_option('docs').disable_auto_if(meson.is_subproject())
doxygen = find_program('doxygen', version: '>=1.9', required: wanted)
if not doxygen.found()
  subdir_done()
endif

# `meson compile docs` writes docs/html in the build folder.
doxyfile = files('Doxyfile')
doxygen_env = {
  'MEGALO_ROOT': meson.project_source_root(),
  'MEGALO_DOCS': meson.current_build_dir(),
  'MEGALO_VERSION': meson.project_version(),
}
run_target('docs', command: [doxygen, doxyfile], env: doxygen_env)
test('doxygen', doxygen, args: doxyfile, env: doxygen_env, suite: 'docs', timeout: 120)
