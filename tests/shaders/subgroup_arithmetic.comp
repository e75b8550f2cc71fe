// Reductions and scans take only the active lanes.
//> values = noise(200, 1000)
//> def row(i):
//>     lanes = [k for k in range(i // S * S, min(200, i // S * S + S)) if values[k] % 3]
//>     own = [values[k] for k in lanes]
//>     before = sum(values[k] for k in lanes if k < i)
//>     return [sum(own), before + values[i], before, min(own) - 500, max(own), sum(own), 7 * len(own),
//>             sum(values[k] for k in lanes if k // 4 == i // 4)]
//> buffer(0, u32(values))
//> buffer(1, i32([0] * 1600))
//> expect(1, i32(flat(row(i) if values[i] % 3 else [0] * 8 for i in range(200))))
layout(local_size_x = 200) in;
layout(binding = 0) buffer A { int a[]; };
layout(binding = 1) buffer B { int b[][8]; };

void main()
{
    int x = a[gl_LocalInvocationIndex];
    if (x % 3 != 0)
        b[gl_LocalInvocationIndex] = int[](subgroupAdd(x), subgroupInclusiveAdd(x), subgroupExclusiveAdd(x),
            subgroupMin(x - 500), int(subgroupMax(float(x))), int(subgroupAdd(int64_t(x) << 32) >> 32),
            subgroupAdd(7), subgroupClusteredAdd(x, 4));
}
