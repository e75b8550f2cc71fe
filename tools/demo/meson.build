# What both demos use.
demo_libraries = [vulkan_loader_dep, dependency('libpng', include_type: 'system')]
demo_dep = declare_dependency(
  link_with: static_library('demo', files('device.c', 'program.c'), include_directories: root_include, dependencies: demo_libraries),
  include_directories: root_include,
  dependencies: demo_libraries,
)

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
  files('direct.c', 'generated_ext.c', 'generated_nv.c', 'main.c', 'renderer.c'),
  demo_shaders,
  dependencies: demo_dep,
)
