// Shared memory and subgroup operations would show it if workgroups shared a vector.
//> buffer(0, u32([0] * 50))
//> dispatch(50)
//> expect(0, u32(100 * i + 1 for i in range(50)))
layout(local_size_x = 1) in;
layout(binding = 0) buffer A { uint a[]; };
shared uint own;

void main()
{
    own = 100 * gl_WorkGroupID.x;
    barrier();
    a[gl_WorkGroupID.x] = own + subgroupAdd(1);
}
