//> buffer(0, u32([0] * 8))
//> expect(0, u32([1] * 8))
#extension GL_EXT_shader_realtime_clock : require
layout(local_size_x = 8) in;
layout(binding = 0) buffer A { uint a[]; };

void main()
{
    uint64_t start = clockRealtimeEXT(), now = start;
    for (uint i = 0; i < 1 << 24 && now == start; i++)
        now = clockRealtimeEXT();
    a[gl_LocalInvocationIndex] = uint(now > start);
}
