// Shifts, masks, divisions and clamps whose guessed shape holds for some offsets and not for others.
//> data = list(range(1000, 1400))
//> buffer(0, u32(data))
//> buffer(1, u32([0] * 64 * 40))
//> def f(k, i):
//>     x = k + i
//>     return (data[(k + 8 * i) >> 3] + data[x & 63] + data[x & ~3] + data[x // 37] + data[x % 70]
//>             + data[min(x, 70)] + data[max(x - 20, 0)] + data[(x - 5) >> 1 if x >= 5 else 0])
//> expect(1, u32(f(k, i) for k in range(40) for i in range(64)))
//> push(u32([37, 70]))
//> dispatch(1, 40)
layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer A { uint a[]; };
layout(binding = 1) writeonly buffer B { uint b[]; };
layout(push_constant) uniform Push { uint divisor, limit; };

void main()
{
    uint k = gl_WorkGroupID.y, i = gl_LocalInvocationID.x, x = k + i;
    uint sum = a[(k + 8 * i) >> 3] + a[x & 63] + a[x & ~3] + a[x / divisor] + a[x % limit] +
               a[min(x, limit)] + a[max(int(x) - 20, 0)];
    if (x >= 5)
        sum += a[(x - 5) >> 1];
    else
        sum += a[0];
    b[64 * k + i] = sum;
}
