// Moves each object along its orbit. If it can be seen, picks its mesh and its material, and
// appends the commands that draw it to the stream.
#version 460
#extension GL_GOOGLE_include_directive : require
#include "frame.glsl"

layout(local_size_x = 64) in;

Placement place(Object object)
{
    const float angle = object.phase + object.speed * frame.time;
    const float spin = 40 * object.chance + 0.002 * frame.time / object.size;
    return Placement(vec3(object.orbit * sin(angle), object.height, object.orbit * cos(angle)),
                     object.size, vec4(object.spin_axis * sin(spin), cos(spin)));
}

bool is_outside_view(vec3 centre, float radius)
{
    const vec3 view = to_view(centre);
    const vec2 slopes = vec2(frame.half_width, frame.half_height);
    const vec2 beyond_sides = (abs(view.xy) - view.z * slopes) * inversesqrt(1 + slopes * slopes);
    return view.z < NEAR - radius || max(beyond_sides.x, beyond_sides.y) > radius;
}

// A sphere is hidden if its centre is behind a planet that is smaller by its radius. The margin
// leaves the pixels at the planet's edge alone.
bool is_behind_planet(vec3 centre, float radius)
{
    const vec3 ray = normalize(centre - frame.eye);
    const float to_nearest = -dot(frame.eye, ray);
    const float margin = 2 * frame.pixel_size * to_nearest;
    return distance(centre, frame.eye) > to_nearest && to_nearest > 0 &&
           length(frame.eye + ray * to_nearest) < 1 - radius - margin;
}

// Tides melt the inner edge of the ring, and ice lasts at the outer.
uint pick_material(Object object)
{
    const float outwards = (object.orbit - RING_START) / (RING_END - RING_START);
    if (object.chance < 0.07)
        return GOLD;
    if (object.chance < 0.55 - 1.1 * outwards || object.chance < 0.12)
        return LAVA;
    return object.chance > 1.05 - 0.4 * outwards ? ICE : ROCK;
}

Mesh pick_mesh(uint index, Placement placed, uint material)
{
    const uint shape = material == ICE ? CRYSTAL : index % CRYSTAL;
    const float pixels = placed.size / (distance(placed.centre, frame.eye) * frame.pixel_size);
    const uint detail = uint(pixels > 3) + uint(pixels > 8) + uint(pixels > 24);
    return frame.meshes.at[shape * DETAIL_COUNT + detail];
}

void main()
{
    const uint index = gl_GlobalInvocationID.x;
    if (index >= frame.object_count)
        return;
    const Object object = frame.objects.at[index];
    const Placement placed = place(object);
    if (frame.culls && (is_outside_view(placed.centre, placed.size) ||
                        is_behind_planet(placed.centre, placed.size)))
        return;

    // No two objects touch, so the order in which they reach the stream changes no pixel.
    const uint material = pick_material(object);
    const Mesh mesh = pick_mesh(index, placed, material);
    frame.stream.at[atomicAdd(frame.sequence_count.value, 1)] =
        Sequence(material, placed, mesh.index_count, 1, mesh.first_index, mesh.vertex_offset, 0);
}
