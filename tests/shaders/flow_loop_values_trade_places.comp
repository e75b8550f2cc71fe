// On each trip the loop's values take each other's old ones.
//> buffer(0, u32([0] * 40))
//> expect(0, u32([i, 1, 2][i % 3] * 100 + [1, 2, i][i % 3] for i in range(40)))
layout(local_size_x = 40) in;
layout(binding = 0) buffer A { uint a[]; };

void main()
{
    uint i = gl_LocalInvocationIndex;
    uvec3 v = uvec3(i, 1, 2);
    for (uint trip = 0; trip < i; trip++)
        v = v.yzx;
    a[i] = v.x * 100 + v.y;
}
