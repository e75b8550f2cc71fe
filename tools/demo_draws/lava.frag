#version 460
#extension GL_GOOGLE_include_directive : require
#include "surface.glsl"

void main()
{
    const Surface surface = find_surface();
    const float crack = abs(noise(2.6 * on_mesh + 30 * surface.variety) - 0.5);
    const float heat = 1 - smoothstep(0, 0.11, crack);
    color = tone_map(vec3(0.05, 0.03, 0.03) * diffuse_light(surface) +
                     vec3(4.0, 0.7 * heat, 0.04) * heat * heat);
}
