api_sources += files(
  'frames.c',
  'headless.c',
  'library.c',
  'presenter.c',
  'surface.c',
  'swapchain.c',
  'wayland.c',
  'x11.c',
  'x11_server.c',
)

# These are not linked, but opened for the first surface that needs them.
foreach name : ['wayland-client', 'x11-xcb', 'xcb', 'xcb-randr', 'xcb-shm']
  library = dependency(name, include_type: 'system')
  api_dependencies += library.partial_dependency(compile_args: true, includes: true)
endforeach
