//> buffer(0, f32([0] * 2 * 6 * 4 * 2 * 3))
//> expect(0, f32(flat([2 * (x // 2 * 2) + 1 + y, x + 3 * z, x % 6 + 6 * y + 24 * z]
//>                    for z in range(2) for y in range(4) for x in range(12))))
#extension GL_KHR_compute_shader_derivatives : require
layout(local_size_x = 6, local_size_y = 4, local_size_z = 2) in;
layout(derivative_group_quadsKHR) in;
layout(binding = 0) buffer A { float a[2][4][12][3]; };

void main()
{
    for (uint side = 0; side < 2; side++) {
        uvec3 id = gl_GlobalInvocationID + uvec3(6 * side, 0, 0);
        float f = id.x * id.x + id.x * id.y + 3 * id.y * id.z;
        a[id.z][id.y][id.x] = float[](dFdxFine(f), dFdyFine(f), gl_LocalInvocationIndex);
    }
}
