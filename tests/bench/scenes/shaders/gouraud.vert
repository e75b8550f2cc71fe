#version 450
#extension GL_GOOGLE_include_directive : require
#include "frame.glsl"
#include "object.glsl"
layout(location = 0) in vec3 vertex_position;
layout(location = 1) in vec3 vertex_normal;
layout(location = 2) in vec2 uv;
layout(location = 0) out vec4 tint;

void main()
{
    vec4 position = object.model * vec4(vertex_position, 1);
    vec3 normal = normalize(mat3(object.model) * vertex_normal);
    vec3 albedo = mix(object.color, object.color.bgr, abs(2 * uv.x - 1));
    tint = display(daylight(position.xyz, normal, albedo, object.gloss, 1));
    gl_Position = frame.view_projection * position;
}
