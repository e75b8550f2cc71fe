// Scales an RGBA8 image through a bilinear sampler.
#version 460
layout(local_size_x = 16, local_size_y = 8) in;
layout(binding = 0) uniform sampler2D source;
layout(binding = 1, rgba8) uniform writeonly image2D result;

void main()
{
    ivec2 at = ivec2(gl_GlobalInvocationID.xy);
    imageStore(result, at, textureLod(source, (vec2(at) + 0.5) / imageSize(result), 0));
}
