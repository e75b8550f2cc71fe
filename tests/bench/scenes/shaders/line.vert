#version 450
#extension GL_GOOGLE_include_directive : require
#include "frame.glsl"
layout(location = 0) in vec3 position;
layout(location = 1) in vec4 vertex_tint;
layout(location = 0) out vec4 tint;

void main()
{
    tint = vertex_tint;
    gl_Position = frame.view_projection * vec4(position, 1);
}
