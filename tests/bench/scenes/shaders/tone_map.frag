#version 450
layout(binding = 0) uniform sampler2D light;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main()
{
    vec3 sum = texture(light, uv).rgb;
    color = vec4(sqrt(sum / (1 + sum)), 1);
}
