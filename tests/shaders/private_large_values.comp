// Structures that are too large to take apart go from one layout to another, through calls and
// round a divergent loop, and a copy does not change with its original.
//> rows = chunks(noise(8 * 603, 1000), 603)
//> def run(i):
//>     row = list(rows[i])
//>     for k in range(i):
//>         row = row if k % 2 == 0 else list(rows[k])
//>         row[k * 70] += 1
//>     return row[:602] + [rows[i][0]]
//> buffer(0, u32(flat(rows)))
//> buffer(1, u32([0] * 8 * 603))
//> expect(1, u32(flat(run(i) for i in range(8))))
layout(local_size_x = 8) in;
struct Large { uint words[3][200]; uvec2 pair; uint last; };
layout(binding = 0, scalar) buffer A { Large a[]; };
layout(binding = 1, scalar) buffer B { Large b[]; };

Large bump(Large x, uint at)
{
    x.words[at / 200][at % 200]++;
    return x;
}

void main()
{
    uint i = gl_LocalInvocationIndex;
    Large x = a[i], first = x;
    for (uint k = 0; k < i; k++)
        x = bump(k % 2 == 0 ? x : a[k], k * 70);
    x.last = first.words[0][0];
    b[i] = x;
}
