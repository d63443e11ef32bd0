# Each example ends with a failure unless it gets the result that it is meant to show.
example_deps = [megalo_dep, cc.find_library('m', required: false)]

foreach name, arguments : {
  'deliveries': [],
  'cut_flange': [meson.current_build_dir() / 'flange.nc'],
}
  test(
    name,
    executable(name, name + '.c', dependencies: example_deps),
    args: arguments,
    suite: 'examples',
  )
endforeach

subdir('radiation')
