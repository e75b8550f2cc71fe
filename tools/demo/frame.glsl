// What the three shaders share: their inputs, and the Julia set that they draw.
#extension GL_EXT_buffer_reference : require

const uint TILE_SIZE = 16;

// struct sequence in renderer.h
struct Sequence {
    uvec2 pipeline;
    uvec2 tile;
    uvec3 group_count;
};

layout(buffer_reference) writeonly buffer Stream { Sequence sequences[]; };
layout(buffer_reference) writeonly buffer Image { uint pixels[]; };

// struct frame_constants in renderer.h
layout(push_constant) uniform Frame {
    uvec2 tile;
    uvec2 size;
    Image image;
    Stream stream;
    uvec2 cheap_pipeline;
    uvec2 costly_pipeline;
    uint show_tiles;
} frame;

const vec2 JULIA_CONSTANT = vec2(-0.7745, 0.1245);
const float VIEW_WIDTH = 3.45;
const int MAX_STEPS = 400;

struct Orbit {
    float steps;    // before it escaped, smoothed
    float distance; // from its start to the set, estimated, in pixels
    vec2 slope;     // the direction that leads away from the set
};

vec2 multiply(vec2 a, vec2 b)
{
    return vec2(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

Orbit follow(vec2 pixel)
{
    float pixel_width = VIEW_WIDTH / frame.size.x;
    vec2 z = (pixel - 0.5 * frame.size) * pixel_width;
    vec2 derivative = vec2(1, 0);
    for (int step = 0; step < MAX_STEPS; step++) {
        derivative = 2 * multiply(z, derivative);
        z = multiply(z, z) + JULIA_CONSTANT;
        if (dot(z, z) > 1e4) {
            float radius = length(z);
            float stretch = clamp(length(derivative), 1e-12, 1e18);
            return Orbit(step + 4 - log2(log2(radius)),
                         radius * log(radius) / (stretch * pixel_width),
                         multiply(z / radius, vec2(1, -1) * derivative / stretch));
        }
    }
    return Orbit(MAX_STEPS, 0, vec2(0));
}

// In linear light: night blue far from the set, then teal, ivory, gold and ember.
vec3 shade(vec2 pixel)
{
    Orbit orbit = follow(pixel);
    float depth = log2(max(orbit.steps, 1));
    vec3 colour = vec3(0.002, 0.004, 0.018);
    colour = mix(colour, vec3(0.005, 0.10, 0.22), smoothstep(1.5, 4.4, depth));
    colour = mix(colour, vec3(0.10, 0.55, 0.60), smoothstep(3.8, 5.4, depth));
    colour = mix(colour, vec3(1.00, 0.92, 0.70), smoothstep(5.0, 6.2, depth));
    colour = mix(colour, vec3(1.00, 0.38, 0.03), smoothstep(6.0, 7.2, depth));
    colour = mix(colour, vec3(0.22, 0.01, 0.03), smoothstep(7.0, 8.6, depth));
    float relief = 1 - smoothstep(0.0, 60.0, orbit.distance * 960 / frame.size.x);
    return colour * (0.8 + 0.5 * relief * clamp(dot(orbit.slope, vec2(-0.6, -0.8)), -1, 1));
}

void store(uvec2 pixel, vec3 colour)
{
    if (all(lessThan(pixel, frame.size)))
        frame.image.pixels[pixel.y * frame.size.x + pixel.x] =
            packUnorm4x8(vec4(pow(colour, vec3(1 / 2.2)), 1));
}
