demo_shaders = []
foreach name : ['classify', 'cheap', 'costly']
  demo_shaders += custom_target(
    input: name + '.comp',
    output: name + '.spv.h',
    depend_files: 'frame.glsl',
    command: [glslang, '--quiet', '-g', '--target-env', 'vulkan1.3', '--vn', name + '_spirv', '-o', '@OUTPUT@', '@INPUT@'],
  )
endforeach

demo = executable(
  'tuff-demo',
  files('device.c', 'direct.c', 'generated_ext.c', 'generated_nv.c', 'main.c', 'renderer.c'),
  demo_shaders,
  include_directories: root_include,
  dependencies: [vulkan_loader_dep, dependency('libpng', include_type: 'system')],
)
