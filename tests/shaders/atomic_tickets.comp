// Active lanes that add to one address get results that tile the range with no gap or overlap.
//> total = sum(i % 4 for i in range(900) if i % 3)
//> buffer(0, u32([0] * (1 + total)))
//> dispatch(10)
//> expect(0, u32([total] + [1] * total))
layout(local_size_x = 90) in;
layout(binding = 0) buffer A { uint next; uint taken[]; };

void main()
{
    uint id = gl_GlobalInvocationID.x;
    if (id % 3 != 0) {
        uint first = atomicAdd(next, id % 4);
        for (uint i = 0; i < id % 4; i++)
            atomicAdd(taken[first + i], 1);
    }
}
