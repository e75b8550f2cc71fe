// fma is fused, and a precise product is rounded before it is added.
//> buffer(0, f32([1 + 2**-12, -1 - 2**-11, 9, 9] * 16))
//> expect(0, f32([1 + 2**-12, -1 - 2**-11, 2**-24, 0] * 16))
layout(local_size_x = 16) in;
layout(binding = 0) buffer A { vec4 a[]; };

void main()
{
    vec4 v = a[gl_GlobalInvocationID.x];
    precise float apart = v.x * v.x + v.y;
    a[gl_GlobalInvocationID.x].zw = vec2(fma(v.x, v.x, v.y), apart);
}
