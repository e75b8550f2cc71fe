api_sources += files(
  'placeholders.c',
)
