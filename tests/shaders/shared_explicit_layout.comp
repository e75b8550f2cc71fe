// Shared blocks alias one another.
//> buffer(0, u32([0] * 16))
//> expect(0, u8(range(64)))
#extension GL_EXT_shared_memory_block : require
layout(local_size_x = 64) in;
layout(binding = 0) buffer A { uint a[]; };
shared Bytes { uint8_t bytes[64]; };
shared Words { uint words[16]; };

void main()
{
    uint id = gl_LocalInvocationID.x;
    bytes[id] = uint8_t(id);
    barrier();
    if (id < 16)
        a[id] = words[id];
}
