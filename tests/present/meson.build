stage_dep = declare_dependency(
  link_with: static_library('stage', ['server.c', 'stage.c'], dependencies: fixture_dep),
  dependencies: fixture_dep,
)

wayland_scanner = find_program('wayland-scanner')
xdg_shell_xml = dependency('wayland-protocols').get_variable('pkgdatadir') / 'stable/xdg-shell/xdg-shell.xml'
xdg_shell = []
foreach kind, output : {'client-header': 'xdg-shell.h', 'private-code': 'xdg-shell.c'}
  xdg_shell += custom_target(output, input: xdg_shell_xml, output: output, command: [wayland_scanner, kind, '@INPUT@', '@OUTPUT@'])
endforeach

# Each name is a file test_NAME.c, with its other sources and the libraries that it links.
present_tests = {
  'swapchains': [[], []],
  'wayland': [xdg_shell, ['libpng', 'wayland-client']],
  'without_libraries': [[], []],
  'x11': ['relay.c', ['x11', 'x11-xcb', 'xcb', 'xcb-randr']],
}
foreach name, parts : present_tests
  libraries = []
  foreach library : parts[1]
    libraries += dependency(library, include_type: 'system')
  endforeach
  program = executable('test_' + name, 'test_' + name + '.c', parts[0], dependencies: [stage_dep, libraries])
  test(name, program, suite: ['present', 'threads'], kwargs: api_test_options)
endforeach
