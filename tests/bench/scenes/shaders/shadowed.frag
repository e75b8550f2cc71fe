#version 450
#extension GL_GOOGLE_include_directive : require
#include "frame.glsl"
#include "object.glsl"
layout(binding = 1) uniform sampler2D surface;
layout(binding = 2) uniform sampler2DShadow shadow_map;
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 0) out vec4 color;

void main()
{
    vec3 unit_normal = normalize(normal);
    vec3 from_sun = (frame.sun_projection * vec4(position + 0.03 * unit_normal, 1)).xyz;
    vec2 texel = 1.0 / textureSize(shadow_map, 0);
    float sunlit = 0;
    for (int y = -1; y <= 1; y++)
        for (int x = -1; x <= 1; x++)
            sunlit += texture(shadow_map, vec3(0.5 + 0.5 * from_sun.xy + vec2(x, y) * texel, from_sun.z));
    vec3 albedo = object.color * texture(surface, uv).rgb;
    color = display(daylight(position, unit_normal, albedo, object.gloss, sunlit / 9));
}
