#version 450
#extension GL_GOOGLE_include_directive : require
#include "frame.glsl"
#include "object.glsl"
layout(location = 0) in vec3 vertex_position;
layout(location = 1) in vec3 vertex_normal;
layout(location = 2) in vec2 vertex_uv;
layout(location = 0) out vec3 position;
layout(location = 1) out vec3 normal;
layout(location = 2) out vec2 uv;

void main()
{
    position = (object.model * vec4(vertex_position, 1)).xyz;
    normal = mat3(object.model) * vertex_normal;
    uv = vertex_uv * object.texture_scale;
    gl_Position = frame.view_projection * vec4(position, 1);
}
