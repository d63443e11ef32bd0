# Meson derives the private libraries, which a static link needs, from the target.
import('pkgconfig').generate(
  megalo_lib,
  name: 'megalo',
  filebase: 'megalo',
  description: 'Routing through megalopolises under precedence, with list-dependent costs',
)
