fixture_dep = declare_dependency(
  link_with: static_library('fixture', 'fixture.c', 'probe.c', dependencies: spirv_support_dep),
  dependencies: spirv_support_dep,
)

# Each name is a file test_NAME.c. CI also runs the "threads" suite under ThreadSanitizer.
api_tests = {
  'caches': [],
  'capture_replay': [],
  'check_barriers': [],
  'check_shaders': [],
  'commands': [],
  'descriptor_memory': [],
  'descriptors': [],
  'device_memory': [],
  'faults': ['threads'],
  'generated': ['threads'],
  'generated_ext': ['threads'],
  'generated_faults': ['threads'],
  'generated_nv': [],
  'guest': ['threads'],
  'host_memory': [],
  'image_transfers': ['threads'],
  'lifecycle': [],
  'lifecycle_model': ['threads'],
  'misuse': ['threads'],
  'options': [],
  'pipelines': [],
  'protected': [],
  'queues': ['threads'],
  'sampling': [],
  'storage_images': [],
  'switches': [],
}
foreach name, suites : api_tests
  program = executable(
    'test_' + name,
    'test_' + name + '.c',
    c_args: '-DSANITIZED=@0@'.format((get_option('b_sanitize') != 'none').to_int()),
    dependencies: fixture_dep,
    override_options: ['optimization=0'],
  )
  test(name, program, suite: ['api', suites], kwargs: test_options)
endforeach

# VkFFT is one large header beside glslang's.
vkfft_folder = glslang_library_dep[0].get_variable('includedir') / 'vkFFT'
test_vkfft = executable(
  'test_vkfft',
  'test_vkfft.c',
  c_args: ['-isystem', vkfft_folder],
  dependencies: [fixture_dep, glslang_library_dep],
  override_options: ['optimization=0'],
)
test('vkfft', test_vkfft, suite: 'clients', kwargs: test_options)
