graphics_libraries = [static_library('graphics', 'linkage.c', kwargs: runtime_options)]
