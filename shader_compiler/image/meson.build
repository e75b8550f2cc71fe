shader_compiler_sources += files(
  'access.c',
  'descriptor.c',
  'plain_sampling.c',
  'texels.c',
)
