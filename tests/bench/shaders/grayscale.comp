// Packed 8-bit data, in and out.
#version 460
#extension GL_EXT_shader_8bit_storage : require
layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer In { u8vec4 pixels[]; };
layout(binding = 1) writeonly buffer Out { uint8_t grays[]; };

void main()
{
    uvec4 pixel = uvec4(pixels[gl_GlobalInvocationID.x]);
    grays[gl_GlobalInvocationID.x] = uint8_t((77 * pixel.r + 150 * pixel.g + 29 * pixel.b) >> 8);
}
