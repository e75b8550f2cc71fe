#version 450
#extension GL_GOOGLE_include_directive : require
// An instance is a square that faces the camera.
#include "frame.glsl"
layout(location = 0) in vec4 centre_and_radius;
layout(location = 1) in vec4 particle_tint;
layout(location = 0) out vec2 uv;
layout(location = 1) out vec4 tint;

void main()
{
    uv = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);
    tint = particle_tint;
    vec2 corner = (2 * uv - 1) * centre_and_radius.w;
    vec3 offset = corner.x * normalize(frame.right) + corner.y * normalize(frame.up);
    gl_Position = frame.view_projection * vec4(centre_and_radius.xyz + offset, 1);
}
