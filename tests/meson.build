# Version 2 frowns on assertions whose successors version 1 lacks.
cmocka_dep = declare_dependency(
  dependencies: dependency('cmocka'),
  compile_args: '-DCMOCKA_DISABLE_DEPRECATION_WARNINGS',
)

# glslang's pkg-config file leaves out the library that holds its default limits.
glslang_library_dep = dependency('glslang', include_type: 'system')
glslang_library_dep = [
  glslang_library_dep,
  cc.find_library('glslang-default-resource-limits', dirs: glslang_library_dep.get_variable('libdir')),
  spirv_tools_dep,
]

support_deps = [cmocka_dep, math_dep, threads_dep, vulkan_loader_dep]
support_dep = declare_dependency(
  link_with: static_library(
    'support',
    files(
      'support/commands.c', 'support/drawing.c', 'support/drawing_glsl.c', 'support/generated.c',
      'support/gpu.c', 'support/images.c', 'support/objects.c',
    ),
    include_directories: root_include,
    dependencies: support_deps,
  ),
  include_directories: root_include,
  dependencies: support_deps,
)
# Shared, because linking glslang into each test would be slow.
spirv_support_dep = declare_dependency(
  link_with: shared_library(
    'spirv-support',
    'support/spirv.c',
    c_args: '-fvisibility=default',
    include_directories: root_include,
    dependencies: [support_deps, glslang_library_dep],
  ),
  dependencies: support_dep,
)

shader_server = executable('tuff-shader-server', 'shader_runner/server.c', dependencies: spirv_support_dep)

# Tests use the driver just built, whatever else is installed, and leave the user's cache alone.
test_env = environment({'TUFF_CACHE': 'off', 'VK_LOADER_LAYERS_DISABLE': '~implicit~'})
foreach name : ['VK_DRIVER_FILES', 'VK_ICD_FILENAMES']
  test_env.set(name, meson.project_build_root() / 'tuff_icd.json')
endforeach
compiling_env = test_env
compiling_env.set('TUFF_COMPILE', 'first')
is_sanitized = get_option('b_sanitize') != 'none'
if is_sanitized
  # Each module would wait for LLVM, which is not sanitized. The quick tier still tries them all.
  compiling_env.set('DAMAGED_MODULES', '60')
  add_test_setup('sanitized', is_default: true, env: {
    'SANITIZED': '1',
    'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
    # GCC 12's LeakSanitizer can crash on the thread-local storage of a library that was opened late.
    'ASAN_OPTIONS': 'intercept_tls_get_addr=0',
    'TSAN_OPTIONS': 'suppressions="@0@"'.format(meson.current_source_dir() / 'thread_sanitizer.supp'),
  })
endif
test_options = {'env': test_env, 'depends': tuff_manifest, 'protocol': 'tap', 'timeout': 600}

run_shaders = [files('shader_runner/run.py'), '--server', shader_server]
# Sanitizers watch the compiler and not its output, so fewer settings and seeds show them as much.
shader_settings = []
foreach setting : is_sanitized ? ['TUFF_DEBUG=interpret', 'TUFF_SUBGROUP_SIZE=128', 'TUFF_ISA=sse4.2 TUFF_SUBGROUP_SIZE=16'] : []
  shader_settings += ['--setting', setting]
endforeach
test('shaders', python, args: [run_shaders, meson.current_source_dir() / 'shaders', shader_settings], kwargs: test_options, priority: 1)
foreach seeds : is_sanitized ? ['0:64'] : ['0:160', '160:320']
  test('random-shaders-from-' + seeds.split(':')[0], python, args: [run_shaders, '--spread', '--seeds', seeds], kwargs: test_options, suite: 'random', priority: 2)
endforeach
skip_settings = []
foreach pass : ['promote', 'fold', 'share', 'flatten', 'dead-code', 'unroll', 'fuse', 'sink']
  skip_settings += ['--setting', 'TUFF_SUBGROUP_SIZE=8 TUFF_SKIP_PASSES=' + pass]
endforeach
test('random-shaders-without-a-pass', python, args: [run_shaders, '--spread', '--seeds', is_sanitized ? '320:336' : '320:368', skip_settings], kwargs: test_options, suite: 'random')

subdir('api')
subdir('bench/scenes')
subdir('draw')
subdir('present')
subdir('runtime')

if get_option('demo')
  test('demo', python, args: [files('tools/test_demo.py'), demo, demo_draws], kwargs: test_options, suite: 'tools')
  test('install', python, args: [files('tools/test_install.py'), meson.project_build_root(), demo], kwargs: test_options, suite: 'tools')
  test('debugging', python, args: [files('tools/test_debugging.py'), demo], kwargs: test_options, suite: 'tools')
endif
test('offline-compiler', python, args: [files('tools/test_compile.py'), tuff_compile, glslang.full_path()], kwargs: test_options, suite: 'tools')
test('library', python, args: [files('tools/test_library.py'), tuff_manifest], kwargs: test_options, suite: 'tools')
test('support-page', python, args: [files('tools/test_support_page.py'), tuff_support_page], protocol: 'tap', suite: 'tools')
# Python cannot load a sanitized driver, and the last two run no C.
if not is_sanitized
  tools = [tuff_compile, files('../tools/bench', '../tools/cts', '../tools/test'), get_option('demo') ? demo : []]
  test('released', python, args: [files('tools/test_released.py'), vk_xml, tuff_manifest, tools], kwargs: test_options, suite: 'tools')
  test('layers', python, args: files('tools/test_layers.py'), protocol: 'tap', suite: 'tools')
  test('cts-runner', python, args: files('tools/test_cts.py'), protocol: 'tap', suite: 'tools', timeout: 300)
endif

openmp_dep = dependency('openmp', required: false)
if openmp_dep.found() and not is_sanitized
  subdir('bench')
endif

subdir('ir')
subdir('fuzz')
