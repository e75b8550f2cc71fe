// One small workgroup's worth of work, for the rows that measure overhead.
#version 460
#extension GL_EXT_buffer_reference : require
layout(local_size_x = 32) in;
layout(constant_id = 0) const uint NUMBER = 1;
layout(buffer_reference) buffer Slots { uint words[]; };
layout(push_constant) uniform Push { uint slot, value; Slots slots; };

void main()
{
    slots.words[slot * 32 + gl_LocalInvocationID.x] += value * NUMBER;
}
