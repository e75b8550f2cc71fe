project(
  'tuff',
  'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 1.0.1',
  default_options: ['c_std=gnu17', 'buildtype=debugoptimized', 'warning_level=2'],
)

# Tuff is C, but for the one file that includes the C++ header of libastcenc.
add_languages('cpp', native: false)
cc = meson.get_compiler('c')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-fvisibility=hidden',
  '-Wmissing-prototypes',
  '-Wshadow',
  '-Wstrict-prototypes',
  '-Wundef',
  # Vulkan dictates most signatures, and its structures are meant to be left partly zero.
  '-Wno-missing-field-initializers',
  '-Wno-unused-parameter',
  language: 'c',
)

if get_option('fuzzer')
  add_project_arguments('-fsanitize=fuzzer-no-link', language: 'c')
endif

root_include = include_directories('.')
python = find_program('python3')
glslang = find_program('glslang', required: get_option('demo') or get_option('tests'))

threads_dep = dependency('threads')
math_dep = cc.find_library('m')
xxhash_dep = dependency('libxxhash')
astcenc_dep = meson.get_compiler('cpp').find_library('astcenc', has_headers: 'astcenc.h')
llvm_dep = dependency(
  'llvm',
  version: ['>= 19', '< 23'],
  method: 'config-tool',
  static: false,
  include_type: 'system',
)
# It is not linked, but opened for the first shader that needs it.
llvm_headers_dep = llvm_dep.partial_dependency(compile_args: true, includes: true)

# Where LLVM comes as static libraries too, Tuff opens a copy of its own instead of the system's.
private_llvm_name = 'LLVM-tuff-' + llvm_dep.version().split('.')[0]
static_llvm_dep = dependency(
  'llvm',
  version: '== ' + llvm_dep.version(),
  method: 'config-tool',
  static: true,
  modules: ['native', 'orcjit', 'passes'],
  include_type: 'system',
  required: false,
)
has_private_llvm = static_llvm_dep.found() and cc.links(
  'void LLVMContextCreate(void); int main(void) { LLVMContextCreate(); }',
  args: '-lstdc++',
  dependencies: static_llvm_dep,
  name: 'static LLVM',
)
if not has_private_llvm
  warning('LLVM is not linked statically, so shaders cannot be compiled in the background or during exit()')
endif

# Programs link the loader. The driver takes only its headers.
vulkan_loader_dep = dependency('vulkan', version: '>= 1.4.340', include_type: 'system')
vulkan_headers_dep = vulkan_loader_dep.partial_dependency(compile_args: true, includes: true)
vk_xml = files(vulkan_loader_dep.get_variable('prefix') / 'share/vulkan/registry/vk.xml')

spirv_headers_dep = dependency('SPIRV-Headers', include_type: 'system')
spirv_grammar_folder = spirv_headers_dep.get_variable('includedir') / 'spirv/unified1'
spirv_grammar = files(spirv_grammar_folder / 'spirv.core.grammar.json')

# SPIRV-Tools is a static C++ library, whose symbols must not leave what links it. A fuzzer's
# sanitizer is one too, and must be seen.
spirv_tools_dep = declare_dependency(
  dependencies: [dependency('SPIRV-Tools', version: '>= 2025.1', include_type: 'system'), math_dep],
  link_args: ['-lstdc++', get_option('fuzzer') ? [] : '-Wl,--exclude-libs,ALL'],
)

# The layers, from the bottom up.
subdir('runtime')
subdir('shader_compiler')
subdir('src')
subdir('icd')

# These are defined here so that they land at the top of the build folder.
tuff_driver = shared_library(
  'vulkan_tuff',
  icd_sources,
  dependencies: [api_dep, no_destructors_dep],
  link_args: icd_link_args,
  link_depends: icd_exports,
  install: true,
)
private_llvm = []
if has_private_llvm
  private_llvm = shared_library(
    private_llvm_name,
    'shader_compiler/llvm/core/private_copy.c',
    dependencies: [no_destructors_dep, static_llvm_dep],
    link_args: [llvm_functions[1].full_path(), '-lstdc++', '-Wl,--gc-sections'],
    link_depends: llvm_functions[1],
    override_options: ['b_sanitize=none'],
    install: true,
  )
endif
tuff_manifest = custom_target(
  'manifest',
  output: 'tuff_icd.json',
  command: [generate_vulkan_tables, '--manifest', '@OUTPUT@'],
  depend_files: vulkan_generator_modules,
  depends: [tuff_driver, private_llvm],
  build_by_default: true,
)

# The installed manifest finds the library by a relative path, so the tree may be moved.
manifest_folder = get_option('datadir') / 'vulkan/icd.d'
custom_target(
  'installed-manifest',
  output: 'tuff_icd.@0@.json'.format(host_machine.cpu_family()),
  command: [
    generate_vulkan_tables,
    ['--manifest', '@OUTPUT@'],
    ['--manifest-folder', get_option('prefix') / manifest_folder],
    ['--library-folder', get_option('prefix') / get_option('libdir')],
  ],
  depend_files: vulkan_generator_modules,
  install: true,
  install_dir: manifest_folder,
)

tuff_compile = executable(
  'tuff-compile',
  'tools/compile/main.c',
  dependencies: shader_compiler_dep,
  install: true,
)

tuff_support_page = executable('tuff-support-page', 'tools/support_page/main.c', dependencies: api_dep)

if get_option('demo')
  subdir('tools/demo')
  subdir('tools/demo_draws')
endif
if get_option('tests')
  subdir('tests')
endif
