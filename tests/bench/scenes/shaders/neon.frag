#version 450
// Bright curves in the dark, for the blur chain to spread.
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main()
{
    vec2 p = (2 * uv - 1) * vec2(16.0 / 9, 1);
    color = vec4(0.002, 0.002, 0.008, 1);
    for (int i = 0; i < 7; i++) {
        float wave = 0.5 * sin(p.x * (1.3 + 0.22 * i) + 0.8 * i) * cos(0.7 * p.x) + 0.07 * (i - 3);
        vec3 hue = 0.5 + 0.5 * cos(0.75 * i + 0.5 * p.x + vec3(0, 2.1, 4.2));
        color.rgb += 5 * hue * hue * (1 - smoothstep(0.002, 0.009, abs(p.y - wave)));
    }
}
