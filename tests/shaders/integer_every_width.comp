// Arithmetic wraps at its own width, and widening keeps the sign.
//> values = noise(40, 2**64)
//> def row(x, bits):
//>     s = signed(x, bits)
//>     return [signed(s * s + 3, bits), s >> 3, wrap(x, bits) // 7, max(s, -5)]
//> buffer(0, u64(values))
//> buffer(1, i64([0] * 40 * 12))
//> expect(1, i64(flat(row(x, bits) for x in values for bits in (8, 16, 64))))
layout(local_size_x = 40) in;
layout(binding = 0) buffer A { int64_t a[]; };
layout(binding = 1) buffer B { i64vec4 b[][3]; };

#define ROW(S, U, x) i64vec4(S(x) * S(x) + S(3), S(x) >> 3, U(x) / U(7), max(S(x), S(-5)))

void main()
{
    uint i = gl_GlobalInvocationID.x;
    b[i][0] = ROW(int8_t, uint8_t, a[i]);
    b[i][1] = ROW(int16_t, uint16_t, a[i]);
    b[i][2] = ROW(int64_t, uint64_t, a[i]);
}
