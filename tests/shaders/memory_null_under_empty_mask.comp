// A uniform access in an arm that no lane takes must not run.
//> buffer(0, u32(range(32)))
//> push(u64([0]))
//> expect(0, u32(range(1, 33)))
layout(local_size_x = 32) in;
layout(buffer_reference) buffer Word { uint value; };
layout(push_constant) uniform Push { Word null; };
layout(binding = 0) buffer A { uint a[]; };

void main()
{
    uint x = a[gl_GlobalInvocationID.x];
    if (x > 100)
        x = null.value;
    if (x > 200)
        null.value = 1;
    a[gl_GlobalInvocationID.x] = x + 1;
}
