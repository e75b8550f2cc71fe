image_sources = files(
  'bptc.c',
  'compressed.c',
  'filter.c',
  'format.c',
  'sample.c',
  'serve.c',
  'texels.c',
  'transfer.c',
  'view.c',
  'ycbcr.c',
)
image_libraries = [static_library('image', image_sources, c_args: vector_arguments, kwargs: runtime_options)]
