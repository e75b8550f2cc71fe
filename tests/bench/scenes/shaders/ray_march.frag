#version 450
#extension GL_GOOGLE_include_directive : require
// Marches through a distance field, with soft shadows and ambient occlusion.
#include "frame.glsl"
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

float smooth_union(float a, float b, float width)
{
    float overlap = max(width - abs(a - b), 0);
    return min(a, b) - overlap * overlap / (4 * width);
}

float sculpture(vec3 p)
{
    float ring = length(vec2(length(p.xy - vec2(0, 1.25)) - 1, p.z)) - 0.24;
    vec3 mirrored = vec3(abs(p.x), p.yz);
    float drops = min(length(mirrored - vec3(1.05, 0.4, 0.35)) - 0.42,
                      length(p - vec3(0, 1.25, 0)) - 0.45);
    return smooth_union(ring, drops, 0.35);
}

float pillars(vec3 p)
{
    p.xz = vec2(abs(p.x) - 3, p.z - 2.5 * clamp(round(p.z / 2.5), -6, 0));
    return length(max(abs(p) - vec3(0.25, 2.2, 0.25), 0)) - 0.08;
}

float field(vec3 p)
{
    return min(p.y, min(sculpture(p), pillars(p)));
}

float soft_shadow(vec3 p)
{
    float light = 1, t = 0.05;
    for (int i = 0; i < 16 && t < 6 && light > 0.01; i++) {
        float clearance = field(p + t * frame.sun);
        light = min(light, 12 * clearance / t);
        t += max(clearance, 0.12);
    }
    return smoothstep(0, 1, light);
}

void main()
{
    vec3 ray = normalize(view_ray(uv));
    float t = 0.5;
    for (int i = 0; i < 64 && t < 40; i++) {
        vec3 p = frame.eye + t * ray;
        float clearance = min(sculpture(p), pillars(p));
        t += clearance;
        if (clearance < 0.001 * t || p.y < 0)
            break;
    }
    float to_floor = ray.y < -0.001 ? -frame.eye.y / ray.y : 1000;
    if (t >= 40 && to_floor >= 1000) {
        color = display(sky(ray));
        return;
    }
    bool is_floor = to_floor < t || t >= 40;
    vec3 p = frame.eye + (is_floor ? to_floor : t) * ray, normal = vec3(0, 1, 0);
    vec3 albedo = vec3(0.3, 0.2, 0.13) * (1 + 0.2 * sin(14 * length(p.xz)) * exp2(-0.3 * length(p.xz)));
    float gloss = 0.1;
    if (!is_floor) {
        const vec2 e = vec2(0.002, -0.002);
        normal = normalize(e.xyy * field(p + e.xyy) + e.yyx * field(p + e.yyx) +
                           e.yxy * field(p + e.yxy) + e.xxx * field(p + e.xxx));
        bool is_sculpture = sculpture(p) < pillars(p);
        albedo = is_sculpture ? mix(vec3(0.02, 0.25, 0.3), vec3(0.75, 0.12, 0.03), smoothstep(0.3, 1.8, p.y))
                              : vec3(0.55, 0.5, 0.45);
        gloss = is_sculpture ? 1 : 0.1;
    }
    float open = clamp(0.25 + 1.5 * field(p + 0.2 * normal) + 0.75 * field(p + 0.6 * normal), 0, 1);
    color = display(daylight(p, normal, albedo * open, gloss, soft_shadow(p + 0.01 * normal)));
}
