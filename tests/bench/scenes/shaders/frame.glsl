// What the 3-D scenes share: the camera, the sun and the sky. See struct frame in stage.h.
layout(binding = 0) uniform Frame {
    mat4 view_projection, sun_projection;
    vec3 eye, right, up, forward; // right and up reach the picture's edge at a distance of 1
    vec3 sun;
    float near, far, haze;
    bool is_srgb;
} frame;

const vec3 sunlight = vec3(2.6, 2.05, 1.45);

vec3 view_ray(vec2 uv)
{
    return frame.forward + (2 * uv.x - 1) * frame.right + (1 - 2 * uv.y) * frame.up;
}

vec3 sky(vec3 ray)
{
    float glow = max(dot(ray, frame.sun), 0);
    float low = 1 - clamp(ray.y, 0, 1);
    low *= low;
    return mix(vec3(0.1, 0.26, 0.7), vec3(0.85, 0.74, 0.66), low * low * low) +
           vec3(0.9, 0.45, 0.15) * glow * glow * glow;
}

// Diffuse and Blinn-Phong light from the sun, light from the sky, and haze.
vec3 daylight(vec3 position, vec3 normal, vec3 albedo, float gloss, float sunlit)
{
    vec3 offset = position - frame.eye;
    float distance = length(offset);
    vec3 ray = offset / distance;
    float facing = max(dot(normal, frame.sun), 0) * sunlit;
    float highlight = pow(max(dot(normal, normalize(frame.sun - ray)), 1e-3), 60);
    float grazing = 1 - max(dot(normal, -ray), 0);
    grazing *= grazing;
    vec3 ambient = mix(vec3(0.2, 0.14, 0.1), vec3(0.2, 0.29, 0.48), 0.5 + 0.5 * normal.y);
    vec3 color = albedo * ambient + (albedo + 2 * gloss * highlight) * facing * sunlight +
                 gloss * (0.04 + 0.6 * grazing * grazing) * ambient * 2;
    return mix(sky(ray), color, exp2(-distance * distance * frame.haze));
}

// A filmic curve, and a gamma of 2 unless the target has its own.
vec4 display(vec3 color)
{
    color *= 0.7;
    color = color * (2.51 * color + 0.03) / (color * (2.43 * color + 0.59) + 0.14);
    return vec4(frame.is_srgb ? color : sqrt(color), 1);
}
