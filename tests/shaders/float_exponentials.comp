//> values = [(i + 1) / 8 for i in range(64)]
//> buffer(0, f32(values))
//> buffer(1, f32([0] * 64 * 10))
//> expect(1, f32(flat([math.exp(x), 2**-x, math.log(x), math.log2(x), x**2.5, x**0.5, x**-0.5,
//>                     math.sinh(x), math.cosh(x), math.asinh(x)] for x in values)), tolerance=1e-5)
layout(local_size_x = 64) in;
layout(binding = 0) buffer A { float a[]; };
layout(binding = 1) buffer B { float b[][10]; };

void main()
{
    float x = a[gl_GlobalInvocationID.x];
    b[gl_GlobalInvocationID.x] = float[](exp(x), exp2(-x), log(x), log2(x), pow(x, 2.5), sqrt(x), inversesqrt(x), sinh(x), cosh(x), asinh(x));
}
