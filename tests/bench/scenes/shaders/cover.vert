#version 450
// One triangle over the whole target, at the far plane.
layout(location = 0) out vec2 uv;

void main()
{
    uv = (gl_VertexIndex & ivec2(1, 2)) * vec2(2, 1);
    gl_Position = vec4(2 * uv - 1, 1, 1);
}
