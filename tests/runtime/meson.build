foreach name : ['batch', 'blocks', 'heap', 'options', 'parts', 'sampler', 'tessellator']
  test(
    'runtime-' + name,
    executable('test-runtime-' + name, 'test_' + name + '.c', dependencies: [runtime_dep, cmocka_dep]),
    env: {'CMOCKA_MESSAGE_OUTPUT': 'TAP'},
    protocol: 'tap',
    suite: 'runtime',
    timeout: 300,
  )
endforeach

# Each build must meet the same expected values.
foreach isa, flags : instruction_sets
  test(
    'runtime-channels-' + isa,
    executable('test-runtime-channels-' + isa, 'test_channels.c', c_args: vector_arguments + flags, dependencies: [runtime_dep, cmocka_dep]),
    env: {'CMOCKA_MESSAGE_OUTPUT': 'TAP'},
    protocol: 'tap',
    suite: 'runtime',
    timeout: 300,
  )
endforeach
