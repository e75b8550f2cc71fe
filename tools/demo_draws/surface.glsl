// What the materials share. Each is a fragment shader, and so a pipeline or a shader group.
#include "light.glsl"

layout(location = 0) in vec3 from_centre;
layout(location = 1) in vec3 on_mesh;
layout(location = 0) out vec4 color;

struct Surface {
    vec3 point, normal, to_eye;
    vec3 sunlight;
    float variety; // from 0 to 1, and the same all over an object
};

Surface find_surface()
{
    const vec3 point = placement.centre + placement.size * from_centre;
    return Surface(point, normalize(cross(dFdy(from_centre), dFdx(from_centre))),
                   normalize(frame.eye - point), SUNLIGHT * sunlit(point),
                   hash(ivec3(floatBitsToInt(placement.size))));
}

// From the sun, the planet and the sky.
vec3 diffuse_light(Surface surface)
{
    const vec3 to_planet = -normalize(surface.point);
    return surface.sunlight * max(dot(surface.normal, SUN), 0) +
           vec3(0.9, 0.5, 0.25) * max(dot(surface.normal, to_planet), 0) /
               dot(surface.point, surface.point) +
           vec3(0.05, 0.08, 0.17) * (1 + 0.6 * surface.normal.y);
}

vec3 highlight(Surface surface, float sharpness)
{
    const float facing = max(dot(surface.normal, normalize(SUN + surface.to_eye)), 1e-6);
    return surface.sunlight * pow(facing, sharpness);
}
