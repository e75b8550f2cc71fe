// An affine value that wraps inside the vector is not ordered by lane.
//> buffer(0, u32([0] * 64))
//> push(u32([2**31 - 10, 2**32 - 21]))
//> expect(0, u32((i < 10) + 2 * (i >= 21) + 4 * (i < 21) + 8 * ((i + 250) % 256 < 100) for i in range(64)))
layout(local_size_x = 64) in;
layout(binding = 0) buffer A { uint a[]; };
layout(push_constant) uniform Push { int near_signed; uint near_unsigned; };

void main()
{
    uint id = gl_GlobalInvocationID.x;
    a[id] = uint(near_signed + int(id) > 0) + 2 * uint(near_unsigned + id < 100) +
            4 * uint(uint64_t(near_unsigned + id) > 0xffff0000ul) + 8 * uint(uint(uint8_t(id + 250)) < 100);
}
