// Out of range, the result is the nearest value on every CPU, and a NaN gives zero.
//> values = [-math.inf, -2**64, -3e9, -2**31, -129, -1.5, 127.5, 128, 2**31 - 128, 2**31, 2**63, math.inf]
//> nearest = lambda x, bits: -2**(bits - 1) if x < -2**(bits - 1) else min(x, 2**(bits - 1) - 1)
//> buffer(0, f32(values + [math.nan]))
//> buffer(1, i64([7] * 65))
//> expect(1, i64([nearest(x, bits) for x in values for bits in [8, 16, 32, 32, 64]] + [0] * 5))
layout(local_size_x = 13) in;
layout(binding = 0) buffer A { float a[]; };
layout(binding = 1) buffer B { int64_t b[][5]; };

void main()
{
    float x = a[gl_GlobalInvocationID.x];
    b[gl_GlobalInvocationID.x] = int64_t[](int8_t(x), int16_t(x), int(x), int(double(x)), int64_t(x));
}
