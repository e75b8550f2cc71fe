// Push constants and a uniform buffer under a varying index.
//> buffer(0, u32(range(1000, 1032)), uniform=True)
//> buffer(1, u32([0] * 32))
//> push(u32(range(0, 160, 10)))
//> expect(1, u32(i * 7 % 16 * 10 + 1000 + i % 8 * 4 + i % 3 for i in range(32)))
layout(local_size_x = 32) in;
layout(push_constant) uniform Push { uint table[16]; };
layout(binding = 0) uniform Rows { uvec4 rows[8]; };
layout(binding = 1) buffer A { uint a[]; };

void main()
{
    uint i = gl_GlobalInvocationID.x;
    a[i] = table[i * 7 % 16] + rows[i % 8][i % 3];
}
