// Streaming.
#version 460
layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer X { float x[]; };
layout(binding = 1) readonly buffer Y { float y[]; };
layout(binding = 2) writeonly buffer Out { float result[]; };

void main()
{
    uint i = gl_GlobalInvocationID.x;
    if (i < result.length())
        result[i] = 2.5 * x[i] + y[i];
}
