// Side effects on the right of && and ||, and in a do-while's condition.
//> buffer(0, u32([0] * 33))
//> expect(0, u32((i % 2 == 0) + (i % 6 != 0) * 10 + max(1, i % 4) * 100 for i in range(33)))
layout(local_size_x = 33) in;
layout(binding = 0) buffer A { uint a[]; };

bool note(inout uint total, uint amount, bool result)
{
    total += amount;
    return result;
}

void main()
{
    uint id = gl_GlobalInvocationID.x, total = 0, turn = 0;
    if ((id % 2 == 0 && note(total, 1, id % 3 == 0)) || note(total, 10, true)) {
        do
            turn++;
        while (note(total, 100, turn < id % 4));
    }
    a[id] = total;
}
