test(
  'passes',
  executable('test-passes', 'test_passes.c', dependencies: shader_compiler_dep),
  args: meson.current_source_dir(),
  protocol: 'tap',
  suite: 'compiler',
)
