// Records of mixed widths, reached at a long stride and through data, up to and past the end.
//> n = 50
//> buffer(0, u16(range(20 * n)))
//> buffer(1, u16([0] * 20 * n))
//> def copied(j):
//>     source = 20 * (j // 20 * 7 % 64)
//>     return source + j % 20 if j % 20 < 7 and source < 20 * n else 0
//> expect(1, u16(map(copied, range(20 * n))))
layout(local_size_x = 64) in;
struct Record { uint64_t wide; u16vec3 narrow; uint16_t rest[13]; };
layout(binding = 0, scalar) readonly buffer A { Record a[]; };
layout(binding = 1, scalar) writeonly buffer B { Record b[]; };

void main()
{
    uint i = gl_LocalInvocationID.x, source = i * 7 % 64;
    b[i].wide = a[source].wide;
    b[i].narrow = a[source].narrow;
}
