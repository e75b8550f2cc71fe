graphics_libraries = [
  static_library(
    'graphics',
    files(
      'geometry/tessellator.c',
      'linkage.c',
      'pass/collect.c',
      'pass/commands.c',
      'pass/feedback.c',
      'pass/store.c',
      'pass/waves.c',
      'plan.c',
      'slabs.c',
      'stage.c',
      'topology.c',
      'window.c',
    ),
    c_args: '-ffp-contract=off',
    kwargs: runtime_options,
  ),
]

rasterizer_sources = files(
  'geometry/assemble.c',
  'geometry/bin.c',
  'geometry/capture.c',
  'geometry/clip.c',
  'geometry/cull.c',
  'geometry/emission.c',
  'geometry/fetch.c',
  'geometry/finish.c',
  'geometry/geometry.c',
  'geometry/patches.c',
  'geometry/project.c',
  'geometry/tables.c',
  'tile/attachments.c',
  'tile/blend.c',
  'tile/blend_advanced.c',
  'tile/coarse.c',
  'tile/depth.c',
  'tile/interpolate.c',
  'tile/lines.c',
  'tile/planes.c',
  'tile/queue.c',
  'tile/rasterize.c',
  'tile/resolve.c',
  'tile/setup.c',
  'tile/shade.c',
  'tile/tile.c',
)
foreach name, arguments : instruction_sets
  graphics_libraries += static_library(
    'rasterizer_' + name,
    rasterizer_sources,
    c_args: [vector_arguments, arguments, '-DTUFF_BUILT_FOR=' + name],
    kwargs: runtime_options,
  )
endforeach
