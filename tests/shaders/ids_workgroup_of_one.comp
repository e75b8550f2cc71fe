// Neighbouring workgroups may share a vector, so the workgroup's id is no longer uniform.
//> buffer(0, u32([0] * 160))
//> dispatch(77, 2)
//> expect(0, u32(sum(range(x % 9)) + y + 77 if x < 77 else 0 for y in range(2) for x in range(80)))
layout(local_size_x = 1) in;
layout(binding = 0) buffer A { uint a[]; };

void main()
{
    uint sum = gl_WorkGroupID.y + gl_NumWorkGroups.x;
    for (uint i = 0; i < gl_WorkGroupID.x % 9; i++)
        sum += i;
    a[gl_GlobalInvocationID.y * 80 + gl_GlobalInvocationID.x] = sum;
}
