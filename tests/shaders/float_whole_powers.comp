// A whole power that a float can hold is exact, so it survives truncation.
//> cases = [(x, y) for x in range(-12, 40) for y in range(32) if 0 < abs(x ** y) <= 2 ** 24]
//> cases += [(0, 3), (2, 100), (4, -3), (0.5, 20), (1.5, 7), (4096, 2), (1, 1000)]
//> buffer(0, f32(flat(cases)))
//> buffer(1, f32([0] * len(cases)))
//> buffer(2, f32([0] * 3))
//> dispatch(len(cases), 1, 1)
//> expect(1, f32(x ** y for x, y in cases))
//> expect(2, f32([-12, 144, -1728]))
layout(local_size_x = 1) in;
layout(binding = 0) buffer A { vec2 cases[]; };
layout(binding = 1) buffer B { float powers[]; };
layout(binding = 2) buffer C { float by_constant[3]; };

void main()
{
    vec2 operands = cases[gl_GlobalInvocationID.x];
    powers[gl_GlobalInvocationID.x] = pow(operands.x, operands.y);
    if (gl_GlobalInvocationID.x == 0)
        by_constant = float[](pow(operands.x, 1), pow(operands.x, 2), pow(operands.x, 3));
}
