runtime_sources = files(
  'base/alloc.c',
  'base/arena.c',
  'base/bell.c',
  'base/cgroup.c',
  'base/fork.c',
  'base/host.c',
  'base/kernel_files.c',
  'base/log.c',
  'base/options.c',
  'base/pages.c',
  'base/thread.c',
  'base/trace.c',
  'base/typed_text.c',
  'compute/batch.c',
  'compute/dispatch.c',
  'queue/shader_services.c',
  'dgc/checker.c',
  'dgc/dispatch.c',
  'dgc/draw.c',
  'dgc/draw_log.c',
  'dgc/draw_packet.c',
  'dgc/packets.c',
  'dgc/preprocess.c',
  'memory/address_map.c',
  'memory/code_pool.c',
  'memory/heap.c',
  'memory/holes.c',
  'queue/control.c',
  'queue/query.c',
  'queue/queue_thread.c',
  'queue/replay.c',
  'queue/timeline.c',
  'queue/transfer.c',
  'shader/kernel.c',
  'shader/lanes.c',
  'shader/origin.c',
  'shader/print.c',
  'watch/access.c',
  'watch/bounds.c',
  'watch/conflict.c',
  'watch/findings.c',
  'watch/hazards.c',
  'watch/history.c',
  'watch/logs.c',
  'watch/order.c',
  'watch/shadow.c',
  'watch/sweep.c',
  'watch/watch.c',
  'work/engine.c',
  'work/pollers.c',
  'work/workers.c',
)

runtime_dependencies = [vulkan_headers_dep, threads_dep, math_dep]
runtime_library = static_library(
  'runtime',
  runtime_sources,
  include_directories: root_include,
  dependencies: runtime_dependencies,
  pic: true,
)

# Code that gains from wider vectors is built for each of these, and gives the same bits on all.
instruction_sets = {'baseline': []}
if host_machine.cpu_family() == 'x86_64'
  instruction_sets = {'baseline': ['-march=x86-64-v2'], 'avx2': ['-march=x86-64-v2', '-mavx2', '-mfma', '-mf16c', '-mbmi', '-mbmi2']}
endif
vector_arguments = [
  # Vectors cross calls only where they are inlined, and are read as floats and as integers.
  '-Wno-psabi',
  '-fno-strict-aliasing',
  '-fwrapv', # lanes that are off, and scribbled descriptors, hold any numbers
  '-fno-math-errno',
  '-ffp-contract=off',
  # The generic tuning clears a few vectors with a string instruction, which is slow to start.
  cc.get_supported_arguments('-mtune=skylake', '-fpeel-loops'),
]
runtime_options = {'include_directories': root_include, 'dependencies': runtime_dependencies, 'pic': true}
subdir('image')
subdir('graphics')

runtime_dep = declare_dependency(
  link_with: [graphics_libraries, image_libraries, runtime_library],
  include_directories: root_include,
  dependencies: runtime_dependencies,
)

no_destructors_dep = declare_dependency(
  sources: files('base/no_destructors.c'),
  link_args: ['-Wl,--wrap=__cxa_atexit', '-Wl,-z,nodelete'],
)
