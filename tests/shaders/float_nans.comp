// A computed NaN is always the same one. A NaN that is only moved keeps its bits, even where it
// shares a variable with computed ones.
//> given = [0xffc12345, 0x7f800001, 0x7fffffff, 0xffffffff] * 4
//> nan = 0x7fc00000
//> buffer(0, u32(given))
//> buffer(1, u32([0] * 112))
//> expect(1, u32(flat([nan, nan, nan if i & 1 else x, nan if i % 3 else x, nan if i & 2 else x, 0x7e00, nan]
//>                    for i, x in enumerate(given))))
layout(local_size_x = 16) in;
layout(binding = 0) buffer A { float a[]; };
layout(binding = 1) buffer B { uint b[][7]; };

void main()
{
    uint i = gl_GlobalInvocationID.x;
    float x = a[i], sum = x, kept[4] = {x, x, x * 3, x / 3};
    for (uint trip = 0; trip < i % 3; trip++)
        sum += 1;
    b[i][0] = floatBitsToUint(x + a[i ^ 1]);
    b[i][1] = floatBitsToUint(sqrt(-1 - float(i)));
    b[i][2] = floatBitsToUint((i & 1) != 0 ? x * 2 : x);
    b[i][3] = floatBitsToUint(sum);
    b[i][4] = floatBitsToUint(kept[i & 3]);
    b[i][5] = halfBitsToUint16(float16_t(x));
    a[i] = x;
    b[i][6] = floatBitsToUint(float(double(x) * 0.3lf));
}
