#version 450
#extension GL_GOOGLE_include_directive : require
#include "object.glsl"
layout(binding = 1) uniform sampler2D surface;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 0) out vec4 albedo_and_gloss;
layout(location = 1) out vec4 packed_normal;

void main()
{
    albedo_and_gloss = vec4(object.color * texture(surface, uv).rgb, object.gloss);
    packed_normal = vec4(0.5 + 0.5 * normalize(normal), 0);
}
