sanitized_define = '-DSANITIZED=@0@'.format(is_sanitized.to_int())
fixture_dep = declare_dependency(
  link_with: static_library(
    'fixture',
    ['canvas.c', 'draw_scene.c', 'draw_stream.c', 'fixture.c', 'probe.c', 'process.c'],
    c_args: sanitized_define,
    dependencies: spirv_support_dep,
  ),
  dependencies: spirv_support_dep,
)

# Cmocka 1 writes "not ok" for a skipped test, which Meson would take for a failure.
api_test_options = test_options + {'protocol': 'exitcode'}

# Each name is a file test_NAME.c. The "threads" suite is the one for ThreadSanitizer.
api_tests = {
  'aliasing': [],
  'caches': [],
  'capture_replay': [],
  'check_barriers': [],
  'check_patterns': [],
  'check_shaders': [],
  'commands': [],
  'compressed': [],
  'descriptor_memory': [],
  'descriptors': [],
  'device_memory': [],
  'draw_descriptors': [],
  'draw_queries': ['threads'],
  'draw_refusals': [],
  'draw_state': [],
  'faults': ['threads'],
  'generated': ['threads'],
  'generated_draw_faults': [],
  'generated_draws': ['threads'],
  'generated_ext': ['threads'],
  'generated_faults': ['threads'],
  'generated_nv': [],
  'guest': ['threads'],
  'host_memory': [],
  'image_transfers': ['threads'],
  'lifecycle': [],
  'lifecycle_model': ['threads'],
  'maintenance': [],
  'misuse': ['threads'],
  'options': [],
  'pipelines': [],
  'process': [],
  'protected': [],
  'queues': ['threads'],
  'render_passes': ['threads'],
  'sampling': [],
  'secondaries': [],
  'secondaries_model': [],
  'speculation': [],
  'storage_images': [],
  'switches': [],
  'tiers': ['threads'],
  'waits': ['threads'],
}
# Small tests never leave the quick tier, so each runs again on compiled code, but for these.
choose_their_own_tier = ['options', 'tiers']
never_look_at_results = ['generated_draw_faults']
foreach name, suites : api_tests
  program = executable(
    'test_' + name,
    'test_' + name + '.c',
    c_args: sanitized_define,
    dependencies: [fixture_dep, spirv_headers_dep],
    override_options: ['optimization=0'],
    export_dynamic: true,
  )
  test(name, program, suite: ['api', suites], kwargs: api_test_options)
  if name not in choose_their_own_tier and name not in never_look_at_results
    test(name + '-compiled', program, suite: ['api', suites], kwargs: api_test_options + {'env': compiling_env})
  endif
endforeach

# VkFFT is one large header beside glslang's. Sanitizers stop at its own leaks and bad indices.
if not is_sanitized
  test_vkfft = executable(
    'test_vkfft',
    'test_vkfft.c',
    c_args: ['-isystem', glslang_library_dep[0].get_variable('includedir') / 'vkFFT'],
    dependencies: [fixture_dep, glslang_library_dep],
    override_options: ['optimization=0'],
  )
  test('vkfft', test_vkfft, suite: 'clients', kwargs: api_test_options)
  test('vkfft-compiled', test_vkfft, suite: 'clients', kwargs: api_test_options + {'env': compiling_env})
endif
