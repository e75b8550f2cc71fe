// A workgroup for each row: strided loops, two reductions and an exponential.
#version 460
layout(local_size_x = 128) in;
layout(binding = 0) readonly buffer In { float values[]; };
layout(binding = 1) buffer Out { float result[]; };
const uint WIDTH = 1024;
shared float partial[128];

float reduce(float value, bool by_max)
{
    uint id = gl_LocalInvocationID.x;
    partial[id] = value;
    barrier();
    for (uint stride = 64; stride > 0; stride >>= 1) {
        if (id < stride)
            partial[id] = by_max ? max(partial[id], partial[id + stride]) : partial[id] + partial[id + stride];
        barrier();
    }
    value = partial[0];
    barrier();
    return value;
}

void main()
{
    uint row = gl_WorkGroupID.x * WIDTH;
    float most = -1e30, sum = 0;
    for (uint i = gl_LocalInvocationID.x; i < WIDTH; i += 128)
        most = max(most, values[row + i]);
    most = reduce(most, true);
    for (uint i = gl_LocalInvocationID.x; i < WIDTH; i += 128) {
        float weight = exp(8 * (values[row + i] - most));
        result[row + i] = weight;
        sum += weight;
    }
    sum = reduce(sum, false);
    for (uint i = gl_LocalInvocationID.x; i < WIDTH; i += 128)
        result[row + i] *= WIDTH / sum;
}
