#version 450
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main()
{
    color = vec4(0.1 + 0.5 * uv.x, 0.15 + 0.25 * uv.y, 0.5 - 0.2 * uv.y, 1);
}
