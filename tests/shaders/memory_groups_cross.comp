// Stores move down to the last of their group and loads up to the first. They must not pass each other.
//> buffer(0, u32(range(256)))
//> buffer(1, u32([0] * 64))
//> expect(0, u32(flat([1000 + i, 4 * i + 1, 4 * i + 3, 4 * i + 3] for i in range(64))))
//> expect(1, u32(1000 + i for i in range(64)))
layout(local_size_x = 64) in;
layout(binding = 0) buffer A { uvec4 a[]; };
layout(binding = 1) buffer B { uint b[]; };

void main()
{
    uint i = gl_GlobalInvocationID.x;
    a[i].x = 1000u + i;
    a[i].z += 1u;
    b[i] = a[i].x;
}
