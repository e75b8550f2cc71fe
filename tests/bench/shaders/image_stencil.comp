// A 3×3 blur of an RGBA8 storage image with clamped edges.
#version 460
layout(local_size_x = 16, local_size_y = 8) in;
layout(binding = 0, rgba8) uniform readonly image2D source;
layout(binding = 1, rgba8) uniform writeonly image2D result;

void main()
{
    ivec2 centre = ivec2(gl_GlobalInvocationID.xy), last = imageSize(source) - 1;
    vec4 sum = vec4(0);
    for (int dy = -1; dy <= 1; dy++)
        for (int dx = -1; dx <= 1; dx++) {
            float weight = (2 - abs(dx)) * (2 - abs(dy)) / 16.0;
            sum += weight * imageLoad(source, clamp(centre + ivec2(dx, dy), ivec2(0), last));
        }
    imageStore(result, centre, sum);
}
