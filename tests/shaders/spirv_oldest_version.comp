// SPIR-V 1.0 has storage buffers as Uniform blocks, and lists no globals in its interface.
//> spirv("1.0")
//> buffer(0, u32(range(16)))
//> expect(0, u32(i * i for i in range(16)))
#version 450
layout(local_size_x = 16) in;
layout(binding = 0) buffer A { uint a[]; };

void main()
{
    a[gl_GlobalInvocationID.x] *= a[gl_GlobalInvocationID.x];
}
