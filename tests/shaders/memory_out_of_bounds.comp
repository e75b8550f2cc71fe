// Loads past the end give zero and stores there vanish, also where a vector straddles the end.
//> buffer(0, u32(range(1, 38)))
//> buffer(1, u32([9] * 128))
//> buffer(2, u32([0] * 21))
//> expect(1, u32([*range(1, 38), *[0] * 27, *(3 * i + 1 if 3 * i < 37 else 0 for i in range(64))]))
//> expect(2, u32(range(21)))
layout(local_size_x = 64) in;
layout(binding = 0) buffer A { uint a[]; };
layout(binding = 1) buffer B { uint b[]; };
layout(binding = 2) buffer C { uint c[]; };

void main()
{
    uint id = gl_GlobalInvocationID.x;
    b[id] = a[id];
    b[64 + id] = a[3 * id];
    c[id] = id;
}
