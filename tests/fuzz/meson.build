# Each parser has a libFuzzer target. Without -Dfuzzer=true it only replays its folder of inputs.
fuzz_targets = {
  'blob': declare_dependency(sources: files('../../src/pipeline/blob.c'), dependencies: [runtime_dep, xxhash_dep]),
  'options': runtime_dep,
  'preprocess': runtime_dep,
  'preprocess_draws': runtime_dep,
  'spirv': shader_compiler_dep,
}
foreach name, dependency : fuzz_targets
  program = executable(
    'fuzz-' + name,
    name + '.c',
    get_option('fuzzer') ? [] : 'replay.c',
    dependencies: dependency,
    link_args: get_option('fuzzer') ? '-fsanitize=fuzzer' : [],
  )
  if not get_option('fuzzer')
    test('replay-' + name, program, args: meson.current_source_dir() / name, protocol: 'tap', suite: 'fuzz', timeout: 300)
  endif
endforeach
