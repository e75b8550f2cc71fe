#version 460
#extension GL_GOOGLE_include_directive : require
#include "frame.glsl"

layout(location = 0) in vec3 position;
layout(location = 0) out vec3 from_centre; // in the world's axes
layout(location = 1) out vec3 on_mesh;

vec3 rotate(vec3 point, vec4 quaternion)
{
    return point + 2 * cross(quaternion.xyz, cross(quaternion.xyz, point) + quaternion.w * point);
}

void main()
{
    on_mesh = position;
    from_centre = rotate(position, placement.rotation);
    const vec3 view = to_view(placement.centre + placement.size * from_centre);
    // Depth is NEAR / distance, which suits floats best.
    gl_Position = vec4(view.x / frame.half_width, -view.y / frame.half_height, NEAR, view.z);
}
