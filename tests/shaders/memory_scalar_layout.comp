// Members of every width, packed with no padding to speak of.
//> def record(i, add):
//>     return u64([(i << 40) + add]) + f32([i, i + add, 3]) + u16([i + add]) + u8([i, 250 + add])
//> buffer(0, sum((record(i, 0) for i in range(1, 40)), record(0, 0)))
//> expect(0, sum((record(i, 9) for i in range(1, 40)), record(0, 9)))
layout(local_size_x = 40) in;
struct Record { uint64_t wide; vec3 point; uint16_t narrow; u8vec2 bytes; };
layout(binding = 0, scalar) buffer Records { Record records[]; };

void main()
{
    uint i = gl_GlobalInvocationID.x;
    records[i].wide += 9;
    records[i].point.y += 9;
    records[i].narrow += uint16_t(9);
    records[i].bytes.y += uint8_t(9);
}
