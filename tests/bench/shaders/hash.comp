// A long chain of integer operations.
#version 460
layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer In { uint keys[]; };
layout(binding = 1) writeonly buffer Out { uint hashes[]; };

void main()
{
    uint state = keys[gl_GlobalInvocationID.x];
    for (uint round = 0; round < 16; round++) {
        state = (state ^ state >> 16) * 0x7feb352du + round;
        state = (state << 13 | state >> 19) * 0x846ca68bu;
    }
    hashes[gl_GlobalInvocationID.x] = state;
}
