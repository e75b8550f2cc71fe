#version 450
layout(binding = 1) uniform sampler2D surface;
layout(location = 2) in vec2 uv;
layout(location = 0) out vec4 color;

void main()
{
    color = texture(surface, uv);
}
