// What lies between -1 and 0 truncates to zero, and so does not wrap.
//> buffer(0, f32([-0.75, -0.0, 0.5, 3e9] * 8))
//> buffer(1, u32([9] * 32))
//> expect(1, u32([0, 0, 0, 3000000000] * 8))
layout(local_size_x = 32) in;
layout(binding = 0) buffer A { float a[]; };
layout(binding = 1) buffer B { uint b[]; };

void main()
{
    b[gl_LocalInvocationID.x] = uint(a[gl_LocalInvocationID.x]);
}
