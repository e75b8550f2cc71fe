// Narrowing rounds to the nearest even value.
//> buffer(0, u32([0x3f808000, 0x3f818000, 0x3f808001, 0xc0490fdb]))
//> buffer(1, u16([0] * 4))
//> expect(0, u32([0x3f800000, 0x3f820000, 0x3f810000, 0xc0490000]))
//> expect(1, u16([0x3f80, 0x3f82, 0x3f81, 0xc049]))
#extension GL_EXT_bfloat16 : require
layout(local_size_x = 4) in;
layout(binding = 0) buffer A { float a[]; };
layout(binding = 1) buffer B { bfloat16_t b[]; };

void main()
{
    uint i = gl_GlobalInvocationID.x;
    b[i] = bfloat16_t(a[i]);
    a[i] = float(b[i]);
}
