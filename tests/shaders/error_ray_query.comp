// A capability that Tuff lacks is refused by name.
//> buffer(0, u32([0]))
//> expect_error("RayQueryKHR")
#extension GL_EXT_ray_query : require
layout(local_size_x = 1) in;
layout(binding = 0) buffer A { uint a; };

void main()
{
    rayQueryEXT query;
    a = uint(rayQueryProceedEXT(query));
}
