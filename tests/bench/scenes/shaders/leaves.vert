#version 450
#extension GL_GOOGLE_include_directive : require
// An instance is a card with a sprig on it, lit as a point on its plant.
#include "frame.glsl"
layout(location = 0) in vec3 root;
layout(location = 1) in vec3 across;
layout(location = 2) in vec3 along;
layout(location = 3) in vec3 albedo;
layout(location = 0) out vec2 uv;
layout(location = 1) out vec3 tint;

void main()
{
    uv = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);
    vec3 position = root + (uv.x - 0.5) * across + uv.y * along;
    tint = daylight(position, normalize(along), albedo * (0.4 + 0.6 * uv.y), 0, 1);
    gl_Position = frame.view_projection * vec4(position, 1);
}
