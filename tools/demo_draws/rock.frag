#version 460
#extension GL_GOOGLE_include_directive : require
#include "surface.glsl"

void main()
{
    const Surface surface = find_surface();
    const vec3 albedo = mix(vec3(0.13, 0.12, 0.13), vec3(0.30, 0.19, 0.13), surface.variety);
    const float grain = 0.6 + 0.5 * noise(4 * on_mesh) + 0.3 * noise(17 * on_mesh);
    color = tone_map(albedo * grain * diffuse_light(surface));
}
