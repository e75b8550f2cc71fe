// Small strides, reversal and a run-time stride. The words between strided stores must survive.
//> buffer(0, u32(range(400)))
//> buffer(1, u32([1] * 192))
//> push(u32([5, 1]))
//> expect(1, u32(flat([1, 2 * i + 4 * i + 3 + 63 - i + 5 * i + i, 1] for i in range(64))))
layout(local_size_x = 64) in;
layout(binding = 0) buffer A { uint a[]; };
layout(binding = 1) buffer B { uint b[]; };
layout(push_constant) uniform Push { uint stride, one; };

void main()
{
    uint i = gl_GlobalInvocationID.x;
    b[3 * i + 1] = a[2 * i] + a[4 * i + 3] + a[63 - i] + a[stride * i] + a[one * i];
}
