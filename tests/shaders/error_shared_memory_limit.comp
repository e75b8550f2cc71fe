//> buffer(0, u32([0]))
//> expect_error("shared")
layout(local_size_x = 64) in;
layout(binding = 0) buffer A { uint a; };
shared uint values[1 << 20];

void main()
{
    values[gl_LocalInvocationID.x] = a;
    barrier();
    a = values[a];
}
