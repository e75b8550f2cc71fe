// The plainest kernel, with a count that ends inside a subgroup.
//> buffer(0, f32(range(200)))
//> buffer(1, f32([1] * 200))
//> push(f32([2.5]) + u32([171]))
//> dispatch(3)
//> expect(1, f32(2.5 * i + 1 if i < 171 else 1 for i in range(200)))
layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer X { float x[]; };
layout(binding = 1) buffer Y { float y[]; };
layout(push_constant) uniform Push { float a; uint count; };

void main()
{
    uint i = gl_GlobalInvocationID.x;
    if (i < count)
        y[i] += a * x[i];
}
