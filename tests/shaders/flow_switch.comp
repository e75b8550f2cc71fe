// Fall-through, a default in the middle, shared labels, and continue from inside a switch.
//> step = {0: 11, 1: 10, 2: 100, 3: 100, 5: 0, 6: 10000}
//> buffer(0, u32([0] * 40))
//> expect(0, u32(sum(step.get((i + k) % 8, 11000) + ((i + k) % 8 != 5) * 3 for k in range(3)) for i in range(40)))
layout(local_size_x = 40) in;
layout(binding = 0) buffer A { uint a[]; };

void main()
{
    uint total = 0;
    for (uint k = 0; k < 3; k++) {
        switch ((gl_GlobalInvocationID.x + k) % 8) {
        case 0:
            total += 1;
        case 1:
            total += 10;
            break;
        case 2:
        case 3:
            total += 100;
            break;
        case 5:
            continue;
        default:
            total += 1000;
        case 6:
            total += 10000;
        }
        total += 3;
    }
    a[gl_GlobalInvocationID.x] = total;
}
