draw_dep = declare_dependency(
  link_with: static_library(
    'draw',
    files('frame_drawing.c', 'model_fragments.c', 'model_triangles.c', 'random_frame.c', 'samples.c', 'sketch.c'),
    dependencies: fixture_dep,
  ),
  dependencies: [fixture_dep, scenes_dep],
)

checking_env = test_env
checking_env.set('TUFF_DEBUG', 'bounds,sync,races,poison')
oracle_env = test_env
oracle_env.set('TUFF_DEBUG', 'interpret')
other_ways = {'compiled': compiling_env, 'checked': checking_env, 'on-the-oracle': oracle_env}

# Each name is a file test_NAME.c. Those of the suite "small" choose no settings of their own, and
# run in the other ways too.
draw_tests = {
  'bad_input': ['threads'],
  'feedback': ['threads'],
  'fixed_functions': [],
  'fragments': ['small'],
  'model': [],
  'multisampling': ['small'],
  'primitives': ['small'],
  'same_pictures': ['threads'],
  'stages': ['small'],
}
foreach name, suites : draw_tests
  program = executable('test_' + name, 'test_' + name + '.c', c_args: sanitized_define, dependencies: draw_dep)
  test(name, program, suite: ['draw', suites], kwargs: api_test_options)
  foreach way, env : 'small' in suites ? other_ways : {}
    test(name + '-' + way, program, suite: ['draw', suites], kwargs: api_test_options + {'env': env})
  endforeach
endforeach
