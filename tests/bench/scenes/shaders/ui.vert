#version 450
layout(location = 0) in vec2 position;
layout(location = 1) in vec2 vertex_uv;
layout(location = 2) in vec4 vertex_tint;
layout(location = 0) out vec2 uv;
layout(location = 1) out vec4 tint;
layout(push_constant) uniform Screen { vec2 scale; };

void main()
{
    uv = vertex_uv;
    tint = vertex_tint;
    gl_Position = vec4(position * scale - 1, 0, 1);
}
