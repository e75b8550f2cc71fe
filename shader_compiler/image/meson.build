shader_compiler_sources += files(
  'access.c',
  'descriptor.c',
  'texels.c',
)
