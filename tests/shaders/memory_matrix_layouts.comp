// Row-major and column-major matrices in std140 and std430, whole and by a varying column.
//> buffer(0, f32([1, 2, 0, 0, 3, 4, 0, 0, 5, 6, 0, 0] + [1, 2, 3, 0, 4, 5, 6, 0]), uniform=True)
//> buffer(1, f32([0] * 14))
//> expect(1, f32([1, 3, 5, 0, 2, 4, 6, 0] + [2, 7, 5, 11, 8, 15]))
layout(local_size_x = 3) in;
layout(binding = 0, std140) uniform In { layout(row_major) mat2x3 rows; mat2x3 columns; };
layout(binding = 1, std430) buffer Out { mat2x3 copy; layout(row_major) mat2x3 sum; };

void main()
{
    uint i = gl_LocalInvocationIndex;
    if (i == 0)
        copy = rows;
    if (i < 2)
        sum[i] = rows[i] + columns[i] + (i == 1 ? vec3(1, 2, 3) : vec3(0));
}
