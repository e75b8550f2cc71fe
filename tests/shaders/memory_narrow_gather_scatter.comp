// Bytes and halves at scattered places, the buffer's last byte among them.
//> buffer(0, u8(range(100, 164)))
//> buffer(1, u16([1] * 128))
//> buffer(2, i8([1] * 64))
//> inverse = {i * 37 % 64: i for i in range(64)}
//> expect(1, u16(flat([1, 300 * (100 + inverse[i] * 11 % 64)] for i in range(64))))
//> expect(2, i8(-inverse[i] if inverse[i] % 3 else 1 for i in range(64)))
layout(local_size_x = 64) in;
layout(binding = 0) buffer A { uint8_t a[]; };
layout(binding = 1) buffer B { uint16_t b[]; };
layout(binding = 2) buffer C { int8_t c[]; };

void main()
{
    uint i = gl_GlobalInvocationID.x;
    b[i * 37 % 64 * 2 + 1] = uint16_t(a[i * 11 % 64]) * uint16_t(300);
    if (i % 3 != 0)
        c[i * 37 % 64] = int8_t(-int(i));
}
