// The loop's condition is uniform by contract, but nothing proves it. Private values cross it.
//> buffer(0, u32([5] * 100 + [2] * 100))
//> dispatch(2)
//> expect(0, u32(sum((i + k + 1) % 100 for k in range(n)) for n in (5, 2) for i in range(100)))
layout(local_size_x = 100) in;
layout(binding = 0) buffer A { uint a[]; };
shared uint ring[100];

uint pass_on(uint value)
{
    ring[gl_LocalInvocationID.x] = value;
    barrier();
    value = ring[(gl_LocalInvocationID.x + 1) % 100];
    barrier();
    return value;
}

void main()
{
    uint value = gl_LocalInvocationID.x, total = 0;
    for (uint left = a[gl_GlobalInvocationID.x]; left > 0; left--) {
        value = pass_on(value);
        total += value;
    }
    a[gl_GlobalInvocationID.x] = total;
}
