#version 450
// Nine texels along one axis, in five bilinear samples.
layout(binding = 0) uniform sampler2D source;
layout(push_constant) uniform Blur { vec2 texel; };
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main()
{
    color = 0.227 * texture(source, uv) +
            0.316 * (texture(source, uv + 1.385 * texel) + texture(source, uv - 1.385 * texel)) +
            0.07 * (texture(source, uv + 3.231 * texel) + texture(source, uv - 3.231 * texel));
}
