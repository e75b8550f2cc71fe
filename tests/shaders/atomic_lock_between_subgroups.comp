// One invocation of each subgroup takes a lock. If subgroups ran in step, its holder would wait for
// those that spin, as it does on the oracle.
//> skip_oracle()
//> dispatch(3)
//> buffer(0, u32([0, 0]))
//> expect(0, u32([0, 3 * 256 // S]))
layout(local_size_x = 256) in;
layout(binding = 0) coherent buffer A { uint lock, count; };

void main()
{
    if (subgroupElect()) {
        while (atomicCompSwap(lock, 0, 1) != 0)
            ;
        memoryBarrierBuffer();
        count++;
        memoryBarrierBuffer();
        atomicExchange(lock, 0);
    }
}
