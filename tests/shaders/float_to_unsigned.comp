// Out of range, the result is the nearest value, on every CPU.
//> values = [-math.inf, -3e9, -1.5, 0, 255.5, 256, 65535, 65536, 2**32 - 256, 2**32, 2**64, math.inf]
//> buffer(0, f32(values))
//> buffer(1, u64([0] * 60))
//> expect(1, u64(int(min(max(x, 0), 2**bits - 1)) for x in values for bits in [8, 16, 32, 32, 64]))
layout(local_size_x = 12) in;
layout(binding = 0) buffer A { float a[]; };
layout(binding = 1) buffer B { uint64_t b[][5]; };

void main()
{
    float x = a[gl_GlobalInvocationID.x];
    b[gl_GlobalInvocationID.x] = uint64_t[](uint8_t(x), uint16_t(x), uint(x), uint(double(x)), uint64_t(x));
}
