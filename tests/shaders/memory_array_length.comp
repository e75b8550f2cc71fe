// The length counts whole elements after the fixed members.
//> buffer(0, u32([0] * 15))
//> expect(0, u32([3] + [0] * 14))
layout(local_size_x = 1) in;
layout(binding = 0, scalar) buffer A { uint count; uint unused[3]; uvec3 items[]; };

void main()
{
    count = items.length();
}
