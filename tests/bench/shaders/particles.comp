// An array of structures of vec4.
#version 460
layout(local_size_x = 128) in;
struct Particle { vec4 position, velocity; };
layout(binding = 0) readonly buffer Before { Particle before[]; };
layout(binding = 1) writeonly buffer After { Particle after[]; };

void main()
{
    Particle particle = before[gl_GlobalInvocationID.x];
    particle.velocity = particle.velocity * 0.99 + vec4(0, -9.8, 0, 0) * 0.01;
    particle.position += particle.velocity * 0.01;
    after[gl_GlobalInvocationID.x] = particle;
}
