//> buffer(0, f32([0, 0, 0, 0, 0]))
//> dispatch(2)
//> expect(0, f32([sum(range(0, 128, 2)), sum(range(1, 128, 2)), -20, 107, 64]))
#extension GL_EXT_shader_atomic_float : require
#extension GL_EXT_shader_atomic_float2 : require
layout(local_size_x = 64) in;
layout(binding = 0) buffer A { float sums[2], least, most, from_shared; };
shared float local_sum;

void main()
{
    uint id = gl_GlobalInvocationID.x;
    if (gl_LocalInvocationID.x == 0)
        local_sum = 0;
    barrier();
    atomicAdd(sums[id % 2], float(id));
    atomicMin(least, id - 20.0);
    atomicMax(most, id - 20.0);
    atomicAdd(local_sum, 0.5);
    barrier();
    if (gl_LocalInvocationID.x == 0)
        atomicAdd(from_shared, local_sum);
}
