#version 460
#extension GL_GOOGLE_include_directive : require
#include "surface.glsl"

void main()
{
    const Surface surface = find_surface();
    const vec3 reflected = 0.22 * diffuse_light(surface) + 0.5 * highlight(surface, 6) +
                           2 * highlight(surface, 50);
    color = tone_map(vec3(1.0, 0.56, 0.11) * reflected);
}
