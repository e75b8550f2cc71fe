api_sources += files(
  'blit_commands.c',
  'border_index.c',
  'commands.c',
  'format_support.c',
  'host_copy.c',
  'image.c',
  'region.c',
  'sampler.c',
  'sparse.c',
  'texel_view.c',
)
