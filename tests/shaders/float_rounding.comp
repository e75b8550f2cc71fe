// Rounding at halves, near the last fraction bit and beyond it.
//> values = [0.5, 1.5, 2.5, -1.5, -2.5, 1.25, -1.75, 8388607.5, -8388607.5, 16777216, 2.0**100, 3]
//> buffer(0, f32(values))
//> buffer(1, f32([0] * 12 * 6))
//> expect(1, f32(flat([round(x), math.floor(x), math.ceil(x), math.trunc(x), x - math.floor(x),
//>                     math.copysign(1, x)] for x in values)))
layout(local_size_x = 12) in;
layout(binding = 0) buffer A { float a[]; };
layout(binding = 1) buffer B { float b[][6]; };

void main()
{
    float x = a[gl_GlobalInvocationID.x];
    b[gl_GlobalInvocationID.x] = float[](roundEven(x), floor(x), ceil(x), trunc(x), fract(x), sign(x));
}
