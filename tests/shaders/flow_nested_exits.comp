// Continue, break and return from nested loops in a function.
//> def search(n):
//>     total = 0
//>     for i in range(8):
//>         if (n + i) % 3 == 0:
//>             continue
//>         for j in range(6):
//>             if i * j == n:
//>                 return 1000 + total
//>             if j > n % 5:
//>                 break
//>             total += i + j
//>     return total
//> buffer(0, u32([0] * 70))
//> expect(0, u32(map(search, range(70))))
layout(local_size_x = 70) in;
layout(binding = 0) buffer A { uint a[]; };

uint search(uint n)
{
    uint total = 0;
    for (uint i = 0; i < 8; i++) {
        if ((n + i) % 3 == 0)
            continue;
        for (uint j = 0; j < 6; j++) {
            if (i * j == n)
                return 1000 + total;
            if (j > n % 5)
                break;
            total += i + j;
        }
    }
    return total;
}

void main()
{
    a[gl_GlobalInvocationID.x] = search(gl_GlobalInvocationID.x);
}
