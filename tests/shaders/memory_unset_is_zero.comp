// No workgroup or invocation sees what an earlier one left in shared memory or in a private array.
//> skip_oracle()
//> dispatch(9)
//> buffer(0, u32([5] * 360))
//> expect(0, u32([0] * 360))
layout(local_size_x = 40) in;
layout(binding = 0) buffer A { uint a[]; };
shared uint halves[80];

void main()
{
    uint i = gl_LocalInvocationID.x, five = a[gl_GlobalInvocationID.x];
    uint8_t bytes[7];
    bytes[0] = uint8_t(0);
    halves[i] = 0;
    barrier();
    a[gl_GlobalInvocationID.x] = halves[79 - 2 * i] + bytes[(i + five) % 7];
    barrier();
    halves[i + 40] = five;
    for (uint k = 0; k < five + 2; k++)
        bytes[k] = uint8_t(9);
    a[gl_GlobalInvocationID.x] += bytes[i % 7] - 9;
}
