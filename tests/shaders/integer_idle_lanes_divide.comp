// Idle lanes hold a zero divisor and INT_MIN / -1, and must not trap.
//> pairs = [(7, 0), (-2**31, -1), (-7, 2), (100, 7), (9, -4), (0, 0), (-2**31, 2), (5, 5)] * 4
//> buffer(0, i32(flat(pairs)))
//> push(i32([0]))
//> expect(0, i32(flat((a, b) if b in (0, -1) else (int(a / b), wrap(a) % wrap(b)) for a, b in pairs)))
layout(local_size_x = 32) in;
layout(binding = 0) buffer A { ivec2 pairs[]; };
layout(push_constant) uniform Push { int zero; };

void main()
{
    ivec2 pair = pairs[gl_GlobalInvocationID.x];
    if (pair.y != 0 && pair.y != -1)
        pair = ivec2(pair.x / pair.y, uint(pair.x) % uint(pair.y));
    if (pair.x == 12345)
        pair.x = 12 / zero;
    pairs[gl_GlobalInvocationID.x] = pair;
}
