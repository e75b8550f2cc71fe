runtime_sources = files(
  'address_map.c',
  'base/alloc.c',
  'base/arena.c',
  'base/bell.c',
  'base/host.c',
  'base/log.c',
  'base/options.c',
  'base/thread.c',
  'batch.c',
  'control.c',
  'dgc/execute.c',
  'dgc/preprocess.c',
  'dispatch.c',
  'engine.c',
  'heap.c',
  'kernel.c',
  'query.c',
  'queue_thread.c',
  'replay.c',
  'shader_helpers.c',
  'timeline.c',
  'transfer.c',
  'workers.c',
)

runtime_dependencies = [vulkan_headers_dep, threads_dep, math_dep]
runtime_dep = declare_dependency(
  link_with: static_library(
    'runtime',
    runtime_sources,
    include_directories: root_include,
    dependencies: runtime_dependencies,
    pic: true,
  ),
  include_directories: root_include,
  dependencies: runtime_dependencies,
)
