// Through shared memory too, a computed NaN is the canonical one and a moved one keeps its bits.
//> given = [0xffc12345, 0x7f800001] * 20
//> buffer(0, u32(given))
//> expect(0, u32(0x7fc00000 if (39 - i) % 3 else given[39 - i] for i in range(40)))
layout(local_size_x = 40) in;
layout(binding = 0) buffer A { float a[]; };
shared float passed[40];

void main()
{
    uint i = gl_LocalInvocationIndex;
    passed[i] = a[i];
    for (uint trip = 0; trip < i % 3; trip++)
        passed[i] += 1;
    barrier();
    a[i] = passed[39 - i];
}
