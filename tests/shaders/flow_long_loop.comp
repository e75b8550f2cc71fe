// There is no cap on iterations.
//> x = 1
//> for _ in range(70000):
//>     x = wrap(x * 1664525 + 1013904223)
//> buffer(0, u32([1, 70000]))
//> expect(0, u32([x, 70000]))
layout(local_size_x = 1) in;
layout(binding = 0) buffer A { uint x, count; };

void main()
{
    uint value = x;
    for (uint i = 0; i < count; i++)
        value = value * 1664525 + 1013904223;
    x = value;
}
