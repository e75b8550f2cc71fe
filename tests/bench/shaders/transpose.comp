// A 2-D workgroup that reads a padded shared tile by columns.
#version 460
layout(local_size_x = 16, local_size_y = 16) in;
layout(binding = 0) readonly buffer In { float source[]; };
layout(binding = 1) writeonly buffer Out { float result[]; };
const uint SIZE = 1024;
shared float tile[16][17];

void main()
{
    uvec2 local = gl_LocalInvocationID.xy;
    tile[local.y][local.x] = source[gl_GlobalInvocationID.y * SIZE + gl_GlobalInvocationID.x];
    barrier();
    uvec2 at = gl_WorkGroupID.yx * 16 + local;
    result[at.y * SIZE + at.x] = tile[local.x][local.y];
}
