// Barriers under an if and a switch that differ between workgroups, and a break between two.
//> buffer(0, u32([0] * 160))
//> dispatch(4)
//> expect(0, u32(flat([[39 - i for i in range(40)], [i + 1 for i in range(40)],
//>                     [39 - i + 2 for i in range(40)], [39 - i for i in range(40)]])))
layout(local_size_x = 40) in;
layout(binding = 0) buffer A { uint a[]; };
shared uint values[40];

void main()
{
    uint id = gl_LocalInvocationID.x, value = id;
    switch (gl_WorkGroupID.x) {
    case 1:
        value++;
        break;
    case 2:
        value += 2;
        barrier();
    default:
        for (uint turn = 1;; turn++) {
            values[id] = value;
            barrier();
            value = values[39 - id];
            if (turn >= gl_WorkGroupID.x && turn % 2 == 1)
                break;
            barrier();
        }
    }
    a[gl_GlobalInvocationID.x] = value;
}
