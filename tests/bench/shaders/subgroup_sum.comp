// Subgroup sums, gathered in shared memory, and one global atomic for each workgroup.
#version 460
#extension GL_KHR_shader_subgroup_arithmetic : require
layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer In { uint values[]; };
layout(binding = 1) buffer Out { uint total; };
shared uint group_sum;

void main()
{
    if (gl_LocalInvocationIndex == 0)
        group_sum = 0;
    barrier();
    uint sum = subgroupAdd(values[gl_GlobalInvocationID.x]);
    if (subgroupElect())
        atomicAdd(group_sum, sum);
    barrier();
    if (gl_LocalInvocationIndex == 0)
        atomicAdd(total, group_sum);
}
