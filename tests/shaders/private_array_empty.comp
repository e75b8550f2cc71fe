// Specialisation leaves an array with no elements, so the loops over it never run.
//> buffer(0, u32([7] * 8))
//> specialize(0, u32([0]))
//> expect(0, u32([8] * 8))
//> expect_warning("has no elements")
layout(local_size_x = 8) in;
layout(constant_id = 0) const uint COUNT = 4;
layout(binding = 0) buffer A { uint a[]; };

void main()
{
    uint parts[COUNT], sum = 1;
    for (uint i = 0; i < COUNT; i++)
        parts[i] = a[i];
    for (uint i = 0; i < COUNT; i++)
        sum += parts[i];
    a[gl_LocalInvocationIndex] += sum;
}
