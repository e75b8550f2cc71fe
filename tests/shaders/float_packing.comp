//> buffer(0, f32([1, 0.2, -1, 2, 48]))
//> buffer(1, u32([0] * 10))
//> expect(1, u8([255, 51, 0, 255]) + i8([127, 25, -127, 127]) + u16([65535, 13107]) + f16([-1, 2])
//>           + f32([-1, 2, 0.75]) + i32([6]) + f32([6, 1]))
layout(local_size_x = 1) in;
layout(binding = 0) buffer A { vec4 v; float x; };
layout(binding = 1, scalar) buffer B { uvec4 words; vec2 halves; float fraction; int exponent; vec2 last; };

void main()
{
    words = uvec4(packUnorm4x8(v), packSnorm4x8(v), packUnorm2x16(v.xy), packHalf2x16(v.zw));
    halves = unpackHalf2x16(words.w);
    fraction = frexp(x, exponent);
    last = vec2(ldexp(x, -3), unpackUnorm4x8(words.x).x);
}
