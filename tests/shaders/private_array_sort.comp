// An insertion sort in a private array, which then crosses a barrier.
//> values = noise(12 * 80, 500)
//> buffer(0, u32(values))
//> expect(0, u32(flat(map(sorted, chunks(values, 12)))))
layout(local_size_x = 80) in;
layout(binding = 0) buffer A { uint rows[][12]; };

void main()
{
    uint row[12] = rows[gl_GlobalInvocationID.x];
    for (int i = 1; i < 12; i++) {
        uint value = row[i];
        int j = i;
        for (; j > 0 && row[j - 1] > value; j--)
            row[j] = row[j - 1];
        row[j] = value;
    }
    barrier();
    rows[gl_GlobalInvocationID.x] = row;
}
