// The factor is a half float too: 57.28125.
//> buffer(0, u16([0x03f0, 0x3e7f]))
//> expect(0, f16([1008 * 2**-24 * 57.28125, 1663 / 1024 * 57.28125]))
layout(local_size_x = 2) in;
layout(binding = 0) buffer A { float16_t a[]; };

void main()
{
    a[gl_GlobalInvocationID.x] = degrees(a[gl_GlobalInvocationID.x]);
}
