// Unsigned values above INT_MAX, and 64-bit ones, which older CPUs cannot convert in one step.
//> values = [0, 1, 2**31 - 128, 2**31, 2**32 - 256, 12345, 2**24, 3 << 30]
//> buffer(0, u32(values))
//> buffer(1, u64([0] * 32))
//> expect(1, u64(flat([x, x << 32, -x, x // 2] for x in values)))
layout(local_size_x = 8) in;
layout(binding = 0) buffer A { uint a[]; };
layout(binding = 1) buffer B { u64vec4 b[]; };

void main()
{
    uint x = a[gl_GlobalInvocationID.x];
    b[gl_GlobalInvocationID.x] = u64vec4(uint(float(x)), uint64_t(float(uint64_t(x) << 32)), int64_t(-double(x)), uint(double(x) / 2));
}
