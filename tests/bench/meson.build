bench_shaders = []
foreach name : [
  'bitonic_sort', 'black_scholes', 'blur', 'grayscale', 'hash', 'heat_3d', 'histogram', 'image_resample',
  'image_stencil',
  'mandelbrot',
  'matrix_multiply', 'n_body', 'nearest', 'particles', 'quantized_dot', 'reduction', 'saxpy', 'scan',
  'single_invocation', 'softmax', 'sparse_matrix', 'subgroup_sum', 'tiny', 'transpose',
]
  bench_shaders += custom_target(
    input: 'shaders' / name + '.comp',
    output: name + '.spv',
    command: [glslang, '--quiet', '--target-env', 'vulkan1.2', '-o', '@OUTPUT@', '@INPUT@'],
  )
endforeach

bench_twins = static_library(
  'twins',
  'kernels.c',
  include_directories: root_include,
  dependencies: openmp_dep,
  c_args: cc.get_supported_arguments('-march=native'),
  override_options: ['optimization=3'],
)

bench = executable(
  'tuff-bench',
  files('main.c', 'measure_kernels.c', 'measure_overhead.c', 'timing.c'),
  bench_shaders,
  c_args: '-DSHADER_FOLDER="@0@"'.format(meson.current_build_dir()),
  link_with: bench_twins,
  dependencies: [support_dep, openmp_dep],
)
