// A matrix of 8-bit weights with a 16-bit scale for each 32, times a vector.
#version 460
#extension GL_EXT_shader_16bit_storage : require
#extension GL_EXT_shader_8bit_storage : require
layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Weights { i8vec4 weights[]; };
layout(binding = 1) readonly buffer Scales { float16_t scales[]; };
layout(binding = 2) readonly buffer Vector { vec4 vector[]; };
layout(binding = 3) writeonly buffer Out { float result[]; };
const uint QUADS = 1024;
shared float partial[64];

void main()
{
    uint id = gl_LocalInvocationID.x, row = gl_WorkGroupID.x * QUADS;
    float sum = 0;
    for (uint i = id; i < QUADS; i += 64)
        sum += float(scales[(row + i) / 8]) * dot(vec4(ivec4(weights[row + i])), vector[i]);
    partial[id] = sum;
    barrier();
    for (uint stride = 32; stride > 0; stride >>= 1) {
        if (id < stride)
            partial[id] += partial[id + stride];
        barrier();
    }
    if (id == 0)
        result[gl_WorkGroupID.x] = partial[0] / (4 * QUADS);
}
