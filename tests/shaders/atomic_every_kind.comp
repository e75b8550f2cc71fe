// Each operation on one address, from several workgroups.
//> buffer(0, i32([0, 0, -1, 0, 0, 1]) + u64([0, 0]))
//> dispatch(3)
//> expect(0, i32([-70, 79, -1 << 20, 2**20 - 1, 1, pow(3, 150, 2**32)]) + u64([150 << 33, 149 << 40]))
layout(local_size_x = 50) in;
layout(binding = 0) coherent buffer A {
    int least, most;
    uint all, any, parity, product;
    uint64_t wide_sum, wide_most;
};

void main()
{
    uint id = gl_GlobalInvocationID.x;
    atomicMin(least, int(id) - 70);
    atomicMax(most, int(id) - 70);
    atomicAnd(all, ~(1u << id % 20));
    atomicOr(any, 1u << id % 20);
    atomicXor(parity, id);
    atomicAdd(wide_sum, 1ul << 33);
    atomicMax(wide_most, uint64_t(id) << 40);
    for (uint seen = 1, old; (old = atomicCompSwap(product, seen, seen * 3)) != seen;)
        seen = old;
}
