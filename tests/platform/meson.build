platform_libraries = {get_option('default_library'): megalo_lib}
if get_option('default_library') == 'both'
  platform_libraries = {'shared': megalo_lib.get_shared_lib(), 'static': megalo_lib.get_static_lib()}
endif

foreach name, linked : platform_libraries
  program = executable(
    'test_' + name,
    'test_linked.c',
    include_directories: public_include,
    link_with: linked,
    dependencies: [cmocka_dep, lib_deps],
  )
  test('linked_' + name, program, suite: 'platform', timeout: 120)
endforeach
