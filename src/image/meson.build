api_sources += files(
  'commands.c',
  'format_support.c',
  'host_copy.c',
  'image.c',
  'region.c',
  'sampler.c',
  'sparse.c',
  'texel_view.c',
)
