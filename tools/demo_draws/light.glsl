// The light that the objects and the sky share.
#include "frame.glsl"

const vec3 SUN = normalize(vec3(-0.86, 0.36, 0.30));
const vec3 SUNLIGHT = vec3(3.0, 2.7, 2.3);

// From 0 in the planet's shadow to 1 outside it.
float sunlit(vec3 point)
{
    const float along = dot(point, SUN);
    return along > 0 ? 1 : smoothstep(0.95, 1.05, length(point - along * SUN));
}

float hash(ivec3 cell)
{
    const uvec3 spread = uvec3(cell) * uvec3(0x9e3779b1u, 0x85ebca77u, 0xc2b2ae3du);
    uint bits = spread.x ^ spread.y ^ spread.z;
    bits = (bits ^ bits >> 15) * 0x2c1b3c6du;
    return float((bits ^ bits >> 13) * 0x297a2d39u >> 8) / (1 << 24);
}

// Value noise, from 0 to 1.
float noise(vec3 point)
{
    const ivec3 cell = ivec3(floor(point));
    const vec3 weights = smoothstep(0, 1, fract(point));
    vec4 edges;
    for (int i = 0; i < 4; i++) {
        const ivec3 corner = cell + ivec3(i & 1, i >> 1, 0);
        edges[i] = mix(hash(corner), hash(corner + ivec3(0, 0, 1)), weights.z);
    }
    const vec2 sides = mix(edges.xy, edges.zw, weights.y);
    return mix(sides.x, sides.y, weights.x);
}

vec4 tone_map(vec3 light)
{
    return vec4(1 - exp(-light), 1);
}
