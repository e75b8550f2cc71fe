// Traces the stars, the planet and the dust of the ring, and gives the planet its depth.
#version 460
#extension GL_GOOGLE_include_directive : require
#include "light.glsl"

layout(location = 0) in vec3 direction;
layout(location = 0) out vec4 color;

// How much of the light that crosses the ring's plane at `point` the dust stops.
float dust(vec3 point)
{
    const float radius = length(point);
    const float bands = 0.6 * noise(vec3(9 * radius, 0, 0)) + 0.4 * noise(vec3(47 * radius, 0, 0));
    return smoothstep(0, 0.1, radius - RING_START + 0.1) * smoothstep(0, 0.9, RING_END - radius) *
           smoothstep(0.2, 0.8, bands);
}

vec3 stars(vec3 ray)
{
    const ivec3 cell = ivec3(floor(90 * ray));
    const vec3 star = cell + 0.25 + 0.5 * vec3(hash(cell), hash(cell + 31), hash(cell - 57));
    const float miss = 1000 * distance(ray, normalize(star)), luck = hash(cell + 101) + 1e-6;
    const float brightness = (0.06 * pow(luck, 8) + 3 * pow(luck, 150)) * exp(-miss * miss);
    const float cloud = 0.6 * noise(2.5 * ray + 4) + 0.3 * noise(6 * ray) + 0.1 * noise(19 * ray);
    const vec3 nebula = mix(vec3(0.01, 0.05, 0.16), vec3(0.12, 0.03, 0.14), noise(2 * ray - 3));
    return vec3(0.001, 0.002, 0.006) + nebula * pow(cloud, 4) + vec3(0.8, 0.9, 1) * brightness;
}

vec3 planet(vec3 point, vec3 ray)
{
    const vec3 stretched = point * vec3(1, 3, 1) + vec3(0.01 * frame.time, 0, 0);
    const float latitude = point.y + 0.05 * noise(4 * stretched) + 0.02 * noise(13 * stretched);
    const float belts = noise(vec3(7 * latitude, 3, 0)), streaks = noise(vec3(38 * latitude, 9, 0));
    const vec3 albedo = mix(vec3(0.42, 0.14, 0.05), vec3(0.66, 0.47, 0.28), belts) *
                        (0.7 + 0.45 * streaks);
    const float shade = point.y < 0 ? 1 - 0.8 * dust(point - SUN * point.y / SUN.y) : 1;
    const float facing = dot(point, SUN);
    const float haze = pow(clamp(1 + dot(point, ray), 1e-3, 1), 4) * smoothstep(-0.3, 0.5, facing);
    return albedo * (SUNLIGHT * shade * max(facing, 0) * smoothstep(0, 0.3, facing) +
                     vec3(0.012, 0.016, 0.04)) +
           vec3(0.25, 0.5, 1.1) * haze;
}

void main()
{
    const vec3 ray = normalize(direction);
    const float to_nearest = -dot(frame.eye, ray);
    const vec3 nearest = frame.eye + ray * to_nearest;
    const float altitude = length(nearest) - 1;
    const float to_planet = to_nearest - sqrt(max(1 - dot(nearest, nearest), 0));
    const float coverage = clamp(0.5 - altitude / (frame.pixel_size * abs(to_nearest)), 0, 1);

    vec3 light = vec3(0);
    if (coverage < 1)
        light = stars(ray) + vec3(0.2, 0.42, 1) * exp(-45 * max(altitude, 0)) *
                                 (0.02 + smoothstep(-0.3, 0.6, dot(normalize(nearest), SUN)));
    if (coverage > 0)
        light = mix(light, planet(normalize(frame.eye + ray * to_planet), ray), coverage);

    const float to_ring = -frame.eye.y / ray.y;
    if (ray.y < 0 && (altitude > 0 || to_ring < to_planet)) {
        const vec3 point = frame.eye + ray * to_ring;
        const vec3 incoming = SUNLIGHT * sunlit(point) + vec3(0.1, 0.12, 0.3);
        light = mix(light, vec3(0.16, 0.12, 0.11) * incoming, 0.55 * dust(point));
    }
    color = tone_map(light);
    gl_FragDepth = altitude < 0 ? NEAR / (to_planet * dot(ray, frame.forward)) : 0;
}
