// Each workgroup starts with zeros, whatever the one before it left.
//> buffer(0, u32([9] * 8))
//> dispatch(8)
//> expect(0, u32([48] * 8))
#extension GL_EXT_null_initializer : require
layout(local_size_x = 48) in;
layout(binding = 0) buffer A { uint a[]; };
shared uint counts[3] = {};

void main()
{
    atomicAdd(counts[gl_LocalInvocationID.x % 3], 1);
    barrier();
    if (gl_LocalInvocationID.x == 0)
        a[gl_WorkGroupID.x] = counts[0] + counts[1] + counts[2];
}
