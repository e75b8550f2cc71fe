image_sources = files(
  'astc.c',
  'astc_cache.c',
  'blit.c',
  'block_cache.c',
  'bptc.c',
  'compressed.c',
  'etc.c',
  'format.c',
  'texels.c',
  'transfer.c',
  'view.c',
)
image_libraries = [static_library('image', image_sources, c_args: vector_arguments, kwargs: runtime_options)]
image_libraries += static_library(
  'astc_parser',
  'astc_parser.cpp',
  dependencies: astcenc_dep,
  gnu_symbol_visibility: 'hidden',
  include_directories: root_include,
  pic: true,
)

sampler_sources = files(
  'blit_rows.c',
  'filter.c',
  'loads.c',
  'lookup.c',
  'plain.c',
  'serve.c',
  'taps.c',
  'ycbcr.c',
)
# Only -O3 unrolls soon enough to keep small arrays in registers.
# The vectoriser would join scalars that were just stored, and then wait for them.
foreach name, arguments : instruction_sets
  image_libraries += static_library(
    'sampler_' + name,
    sampler_sources,
    c_args: [vector_arguments, arguments, '-DTUFF_BUILT_FOR=' + name, '-DTUFF_NATIVE_LANES', '-fno-tree-vectorize'],
    override_options: get_option('optimization') == '2' ? ['optimization=3'] : [],
    kwargs: runtime_options,
  )
endforeach
