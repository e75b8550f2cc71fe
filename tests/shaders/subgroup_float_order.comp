// The order of a sum, and which of two zeros is the lesser, are the same in both tiers.
//> buffer(0, f32((x - 500) / 7 for x in noise(200, 1000)))
//> buffer(1, f32([0] * 1200))
//> expect_same_bits()
layout(local_size_x = 200) in;
layout(binding = 0) buffer A { float a[]; };
layout(binding = 1) buffer B { float b[][6]; };

void main()
{
    float x = a[gl_LocalInvocationIndex];
    if (x < 60)
        b[gl_LocalInvocationIndex] =
            float[](subgroupAdd(x), subgroupInclusiveAdd(x), subgroupExclusiveMul(x / 30),
                    subgroupClusteredAdd(x, 4), subgroupMin(x * 0), subgroupClusteredMax(x * 0, 4));
}
