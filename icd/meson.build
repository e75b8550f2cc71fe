icd_sources = [
  files('icd.c'),
  custom_target(
    'entry_points',
    output: 'entry_points.c',
    command: [generate_vulkan_tables, '--entry-points', '@OUTPUT@'],
    depend_files: vulkan_generator_modules,
  ),
]

# The build id keeps one build's cached machine code from another.
icd_exports = files('exports.map')
icd_link_args = [
  '-Wl,--build-id',
  '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map',
]
