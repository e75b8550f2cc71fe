#version 460
#extension GL_GOOGLE_include_directive : require
#include "surface.glsl"

void main()
{
    const Surface surface = find_surface();
    const vec3 tint = mix(vec3(0.10, 0.50, 0.75), vec3(0.25, 0.35, 0.90), surface.variety);
    const float rim = 1 - abs(dot(surface.normal, surface.to_eye));
    const float inner_glow = 0.12 + 0.7 * on_mesh.y * on_mesh.y + 0.4 * rim * rim;
    color = tone_map(tint * (0.5 * diffuse_light(surface) + inner_glow) + highlight(surface, 40));
}
