demo_draws_shaders = []
foreach name : ['cull.comp', 'object.vert', 'rock.frag', 'ice.frag', 'gold.frag', 'lava.frag', 'sky.vert', 'sky.frag']
  demo_draws_shaders += custom_target(
    input: name,
    output: name + '.h',
    depend_files: ['frame.glsl', 'light.glsl', 'surface.glsl'],
    command: [glslang, '--quiet', '-g', '--target-env', 'vulkan1.3', '--vn', name.underscorify(), '-o', '@OUTPUT@', '@INPUT@'],
  )
endforeach

demo_draws = executable(
  'tuff-demo-draws',
  files(
    'direct.c', 'generated_ext.c', 'generated_nv.c', 'main.c', 'pipelines.c', 'renderer.c',
    'scene.c', 'target.c', 'window.c',
  ),
  demo_draws_shaders,
  c_args: '-ffp-contract=off', # so that every CPU makes the same scene
  dependencies: [demo_dep, math_dep, dependency('xcb', include_type: 'system')],
)
