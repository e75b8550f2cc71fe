// An undefined result is still some value: it must not trap, nor spoil what is stored beside it.
//> buffer(0, u32([0, 40, 2**31, 2**32 - 1] * 8))
//> buffer(1, u32([0] * 64))
//> expect(1, u32([None, 1] * 32))
layout(local_size_x = 32) in;
layout(binding = 0) buffer A { uint a[]; };
layout(binding = 1) buffer B { uvec2 b[]; };

void main()
{
    uint x = a[gl_GlobalInvocationID.x];
    uint some = 5 / x + (1 << x) + uint(int(0x80000000) / int(x)) + uint(float(x) * 1e20) + uint(uint64_t(7) % x);
    b[gl_GlobalInvocationID.x] = uvec2(some, 0);
    if (some > 9)
        b[gl_GlobalInvocationID.x].y++;
    if (some <= 9)
        b[gl_GlobalInvocationID.x].y++;
}
