// As a double, each sum lands exactly between two floats, so rounding twice would go the wrong way.
//> rows = [(1 + 2**-12, 1 + 2**-12, 2**-80), (1 + 2**-12, 1 + 3 * 2**-12, -2**-80),
//>         (-1 - 2**-12, 1 + 2**-12, -2**-80), (math.inf, 1, 1)]
//> sums = [1 + 2**-11 + 2**-23, 1 + 2**-10 + 2**-23, -1 - 2**-11 - 2**-23, math.inf]
//> buffer(0, f32(flat([*row, 0] for row in rows) * 4))
//> expect(0, f32(flat([*row, total] for row, total in zip(rows, sums)) * 4))
layout(local_size_x = 16) in;
layout(binding = 0) buffer A { vec4 a[]; };

void main()
{
    vec4 v = a[gl_GlobalInvocationID.x];
    a[gl_GlobalInvocationID.x].w = fma(v.x, v.y, v.z);
}
