// One triangle that covers the view.
#version 460
#extension GL_GOOGLE_include_directive : require
#include "frame.glsl"

layout(location = 0) out vec3 direction;

void main()
{
    const vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 4 - 1;
    direction = frame.forward + corner.x * frame.half_width * frame.right -
                corner.y * frame.half_height * frame.up;
    gl_Position = vec4(corner, 0, 1);
}
