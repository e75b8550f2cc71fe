// Every id, with a workgroup whose sides divide no vector.
//> buffer(0, u32([0] * 105 * 12 * 2))
//> dispatch(2, 3, 2)
//> expect(0, u32(flat([x | y << 8 | z << 16, gx * 5 + x | gy * 3 + y << 8 | gz * 7 + z << 16]
//>                    for gz in range(2) for gy in range(3) for gx in range(2)
//>                    for z in range(7) for y in range(3) for x in range(5))))
layout(local_size_x = 5, local_size_y = 3, local_size_z = 7) in;
layout(binding = 0) buffer A { uvec2 a[]; };

uint pack(uvec3 id) { return id.x | id.y << 8 | id.z << 16; }

void main()
{
    uvec3 group = gl_WorkGroupID, count = gl_NumWorkGroups;
    uint index = (group.z * count.y + group.y) * count.x + group.x;
    a[index * 105 + gl_LocalInvocationIndex] = uvec2(pack(gl_LocalInvocationID), pack(gl_GlobalInvocationID));
}
