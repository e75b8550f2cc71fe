#version 450
#extension GL_GOOGLE_include_directive : require
#include "frame.glsl"
#include "object.glsl"
layout(binding = 1) uniform sampler2D surface;
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 0) out vec4 color;

void main()
{
    vec3 albedo = object.color * texture(surface, uv).rgb;
    color = display(daylight(position, normalize(normal), albedo, object.gloss, 1));
}
