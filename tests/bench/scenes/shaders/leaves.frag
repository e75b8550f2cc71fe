#version 450
#extension GL_GOOGLE_include_directive : require
#include "frame.glsl"
layout(binding = 1) uniform sampler2D sprig;
layout(location = 0) in vec2 uv;
layout(location = 1) in vec3 tint;
layout(location = 0) out vec4 color;

void main()
{
    vec4 texel = texture(sprig, uv);
    if (texel.a < 0.4)
        discard;
    color = display(tint * texel.rgb);
}
