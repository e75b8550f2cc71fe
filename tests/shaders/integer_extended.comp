// Carries, borrows and the high halves of products.
//> pairs = [(2**32 - 1, 1), (0, 1), (2**31, 2**31), *chunks(noise(42), 2)]
//> buffer(0, u32(flat(pairs)))
//> buffer(1, u32([0] * 24 * 8))
//> expect(1, u32(flat([a + b, a + b >> 32, a - b, a < b, a * b >> 32, a * b,
//>                     signed(a) * signed(b) >> 32, a * b] for a, b in pairs)))
layout(local_size_x = 24) in;
layout(binding = 0) buffer A { uvec2 pairs[]; };
layout(binding = 1) buffer B { uvec4 results[][2]; };

void main()
{
    uint i = gl_GlobalInvocationID.x, a = pairs[i].x, b = pairs[i].y;
    uvec4 sums;
    sums.x = uaddCarry(a, b, sums.y);
    sums.z = usubBorrow(a, b, sums.w);
    uvec2 product;
    ivec2 signed_product;
    umulExtended(a, b, product.x, product.y);
    imulExtended(int(a), int(b), signed_product.x, signed_product.y);
    results[i] = uvec4[](sums, uvec4(product, signed_product));
}
