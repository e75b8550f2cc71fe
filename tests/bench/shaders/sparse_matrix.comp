// Gathers: a sparse matrix with 16 entries a row, times a vector.
#version 460
layout(local_size_x = 128) in;
layout(binding = 0) readonly buffer Vector { float vector[]; };
layout(binding = 1) readonly buffer Values { float values[]; };
layout(binding = 2) readonly buffer Columns { uint columns[]; };
layout(binding = 3) writeonly buffer Out { float result[]; };

void main()
{
    uint row = gl_GlobalInvocationID.x;
    float sum = 0;
    for (uint i = row * 16; i < (row + 1) * 16; i++)
        sum += values[i] * vector[columns[i]];
    result[row] = sum;
}
