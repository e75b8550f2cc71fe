// Dense arithmetic on vec4 tiles that every invocation reads in step.
#version 460
layout(local_size_x = 128) in;
layout(binding = 0) readonly buffer Bodies { vec4 bodies[]; };
layout(binding = 1) writeonly buffer Forces { vec4 forces[]; };
shared vec4 tile[128];

void main()
{
    vec3 position = bodies[gl_GlobalInvocationID.x].xyz, force = vec3(0);
    for (uint first = 0; first < bodies.length(); first += 128) {
        tile[gl_LocalInvocationID.x] = bodies[first + gl_LocalInvocationID.x];
        barrier();
        for (uint i = 0; i < 128; i++) {
            vec3 toward = tile[i].xyz - position;
            float inverse = inversesqrt(dot(toward, toward) + 0.01);
            force += toward * (tile[i].w * inverse * inverse * inverse);
        }
        barrier();
    }
    forces[gl_GlobalInvocationID.x] = vec4(force / bodies.length(), 0);
}
