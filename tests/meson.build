cmocka_dep = dependency('cmocka')

test('cts-runner', python, args: files('tools/test_cts.py'), protocol: 'tap', suite: 'tools', timeout: 300)

if import('fs').exists('ir/meson.build')
  subdir('ir')
endif
