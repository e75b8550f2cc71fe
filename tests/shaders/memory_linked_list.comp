// Each invocation builds a list of addresses and follows it to a null, which must not be read.
//> buffer(0, u64([0] * 2 * 4 * 24))
//> buffer(1, u32([0] * 24))
//> expect(0, u64([None] * 2 * 4 * 24))
//> expect(1, u32(sum(10 * i + k for k in range(i % 5)) for i in range(24)))
layout(local_size_x = 24) in;
layout(buffer_reference) buffer Node;
layout(buffer_reference, buffer_reference_align = 16) buffer Node { Node next; uint value; };
layout(push_constant) uniform Push { layout(offset = 128) uint64_t pool; };
layout(binding = 1) buffer Sums { uint sums[]; };

void main()
{
    uint i = gl_GlobalInvocationID.x;
    Node head = Node(0ul);
    for (uint k = 0; k < i % 5; k++) {
        Node node = Node(pool + 16 * (4 * i + k));
        node.next = head;
        node.value = 10 * i + k;
        head = node;
    }
    for (; uint64_t(head) != 0; head = head.next)
        sums[i] += head.value;
}
