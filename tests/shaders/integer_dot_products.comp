// Packed dot products with each mix of signs, at the extremes where 16-bit sums would saturate.
//> pairs = [(2**32 - 1, 2**32 - 1), (0x80808080, 0x80808080), (0x80808080, 2**32 - 1), *chunks(noise(58), 2)]
//> def dot(a, b, a_is, b_is):
//>     return sum(a_is(a >> shift, 8) * b_is(b >> shift, 8) for shift in (0, 8, 16, 24))
//> buffer(0, u32(flat(pairs)))
//> buffer(1, i32([0] * 128))
//> expect(1, i32(flat([dot(a, b, wrap, wrap), dot(a, b, signed, signed), dot(a, b, signed, wrap),
//>                     min(dot(a, b, signed, signed) + 2**31 - 9, 2**31 - 1)] for a, b in pairs)))
#extension GL_EXT_integer_dot_product : require
layout(local_size_x = 32) in;
layout(binding = 0) buffer A { uvec2 pairs[]; };
layout(binding = 1) buffer B { ivec4 results[]; };

void main()
{
    uint i = gl_GlobalInvocationID.x, a = pairs[i].x, b = pairs[i].y;
    results[i] = ivec4(dotPacked4x8EXT(a, b), dotPacked4x8EXT(int(a), int(b)), dotPacked4x8EXT(int(a), b),
                       dotPacked4x8AccSatEXT(int(a), int(b), 0x7ffffff7));
}
