foreach name : ['batch', 'heap', 'options', 'parts']
  test(
    'runtime-' + name,
    executable('test-runtime-' + name, 'test_' + name + '.c', dependencies: [runtime_dep, cmocka_dep]),
    env: {'CMOCKA_MESSAGE_OUTPUT': 'TAP'},
    protocol: 'tap',
    suite: 'runtime',
    timeout: 300,
  )
endforeach
