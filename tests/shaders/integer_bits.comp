// Bit fields with counts of 0 and 32, and the searches on 0 and -1.
//> values = [0, 2**32 - 1, 1, 2**31, *noise(29)]
//> def row(i, x):
//>     offset = (32 - i) // 2
//>     field = x >> offset & (1 << i) - 1
//>     return [bin(x).count("1"), (x & -x).bit_length() - 1, x.bit_length() - 1,
//>             (x if x < 2**31 else wrap(~x)).bit_length() - 1, int(f"{x:032b}"[::-1], 2), field,
//>             signed(field, i) if i else 0, x | (1 << i) - 1 << offset]
//> buffer(0, u32(values))
//> buffer(1, u32([0] * 33 * 8))
//> expect(1, u32(flat(row(i, x) for i, x in enumerate(values))))
layout(local_size_x = 33) in;
layout(binding = 0) buffer A { uint a[]; };
layout(binding = 1) buffer B { uint b[][8]; };

void main()
{
    int i = int(gl_GlobalInvocationID.x), offset = (32 - i) / 2;
    uint x = a[i];
    b[i] = uint[](bitCount(x), findLSB(x), findMSB(x), findMSB(int(x)), bitfieldReverse(x),
                  bitfieldExtract(x, offset, i), bitfieldExtract(int(x), offset, i),
                  bitfieldInsert(x, ~0u, offset, i));
}
