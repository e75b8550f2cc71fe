// A seven-point stencil whose border invocations return early.
#version 460
layout(local_size_x = 32, local_size_y = 4) in;
layout(binding = 0) readonly buffer In { float heat[]; };
layout(binding = 1) writeonly buffer Out { float result[]; };
const uint ROW = 128, PLANE = ROW * ROW;

void main()
{
    uvec3 at = gl_GlobalInvocationID;
    if (any(equal(at, uvec3(0))) || any(greaterThanEqual(at, uvec3(ROW - 1))))
        return;
    uint i = at.z * PLANE + at.y * ROW + at.x;
    result[i] = 0.4 * heat[i] + 0.1 * (heat[i - 1] + heat[i + 1] + heat[i - ROW] + heat[i + ROW] +
                                       heat[i - PLANE] + heat[i + PLANE]);
}
