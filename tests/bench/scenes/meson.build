scene_shaders = []
foreach name : [
  'bloom.frag', 'caster.vert', 'copy.frag', 'cover.vert', 'g_buffer.frag', 'gaussian.frag', 'gouraud.vert',
  'gradient.frag', 'leaves.frag', 'leaves.vert', 'line.vert', 'lit.frag', 'mesh.vert', 'neon.frag',
  'particle.frag', 'particle.vert', 'point_lights.frag', 'ray_march.frag', 'shadowed.frag', 'sky.frag',
  'textured.frag', 'tint.frag', 'tone_map.frag', 'ui.frag', 'ui.vert',
]
  scene_shaders += custom_target(
    input: 'shaders' / name,
    output: name + '.spv',
    depend_files: ['shaders/frame.glsl', 'shaders/object.glsl'],
    command: [glslang, '--quiet', '--target-env', 'vulkan1.2', '-o', '@OUTPUT@', '@INPUT@'],
  )
endforeach

scenes_dep = declare_dependency(
  link_with: static_library(
    'scenes',
    files(
      'mesh_scenes.c', 'meshes.c', 'scenes.c', 'screen_scenes.c', 'stage.c', 'swarm_scenes.c',
      'temple_scenes.c', 'textures.c', 'ui_scene.c',
    ),
    scene_shaders,
    c_args: '-DSHADER_FOLDER="@0@"'.format(meson.current_build_dir()),
    dependencies: support_dep,
  ),
  dependencies: support_dep,
)

png_dep = dependency('libpng', include_type: 'system', required: get_option('demo'))
if png_dep.found()
  tuff_scenes = executable(
    'tuff-scenes',
    files('../timing.c', 'check.c', 'main.c'),
    c_args: '-DREFERENCE_PREFIX="@0@/references/"'.format(meson.current_source_dir()),
    dependencies: [scenes_dep, png_dep],
  )
  # At their full size the scenes would take a sanitizer too long. tests/draw has them smaller.
  if not is_sanitized
    test('scenes', tuff_scenes, args: ['--frames', '1'], suite: 'draw', kwargs: api_test_options + {'env': compiling_env})
  endif
endif
