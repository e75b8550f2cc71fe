//> buffer(0, u32([0]))
//> specialize(0, u32([4096]))
//> expect_error("workgroup")
layout(local_size_x_id = 0) in;
layout(binding = 0) buffer A { uint a; };

void main()
{
    a = 1;
}
