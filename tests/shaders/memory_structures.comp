// An array of structures with a padded vec3, whose padding must not be written.
//> buffer(0, f32(flat([i, 2 * i, 3 * i, -7, 1, 2, 3, 0.5] for i in range(50))))
//> expect(0, f32(flat([i + 0.5, 2 * i + 1, 3 * i + 1.5, -7, 3, 2, 1, 0.5] for i in range(50))))
layout(local_size_x = 50) in;
struct Particle { vec3 position; vec4 velocity; };
layout(binding = 0) buffer Particles { Particle particles[]; };

void main()
{
    Particle particle = particles[gl_GlobalInvocationID.x];
    particle.position += particle.velocity.xyz * particle.velocity.w;
    particle.velocity.xz = particle.velocity.zx;
    particles[gl_GlobalInvocationID.x] = particle;
}
