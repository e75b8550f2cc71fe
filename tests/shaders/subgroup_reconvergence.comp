// Lanes that break in the same turn act together, and all meet again after the loop.
//> buffer(0, u32([0] * 256))
//> expect(0, u32(flat([sum(k % 5 == i % 5 for k in range(i // S * S, i // S * S + S)), S] for i in range(128))))
layout(local_size_x = 128) in;
layout(binding = 0) buffer A { uvec2 a[]; };

void main() [[maximally_reconverges]]
{
    uint id = gl_LocalInvocationIndex;
    for (;;) {
        if (subgroupBroadcastFirst(id % 5) == id % 5) {
            a[id].x = subgroupAdd(1);
            break;
        }
    }
    a[id].y = subgroupAdd(1);
}
