// The idle lane 0 holds index -1. Widening that base with zeros would misplace the other lanes.
//> buffer(0, u32(range(100, 228)))
//> buffer(1, u32([7] * 128))
//> dispatch(2)
//> expect(1, u32([7, *range(100, 227)]))
layout(local_size_x = 64) in;
layout(binding = 0) buffer A { uint a[]; };
layout(binding = 1) buffer B { uint b[]; };

void main()
{
    uint id = gl_GlobalInvocationID.x;
    if (id > 0)
        b[id] = a[id - 1];
}
