#version 450
#extension GL_GOOGLE_include_directive : require
// Lights a G-buffer, with a GGX highlight for each light.
#include "frame.glsl"
struct Light {
    vec3 position, color;
};
layout(binding = 1) uniform Lights { Light lights[16]; };
layout(binding = 2) uniform sampler2D albedos;
layout(binding = 3) uniform sampler2D normals;
layout(binding = 4) uniform sampler2D depths;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main()
{
    float depth = texture(depths, uv).x;
    vec3 night = vec3(0.012, 0.016, 0.04);
    if (depth == 1) {
        color = display(night);
        return;
    }
    vec4 albedo = texture(albedos, uv);
    vec3 normal = normalize(2 * texture(normals, uv).xyz - 1);
    float distance = frame.near * frame.far / mix(frame.far, frame.near, depth);
    vec3 ray = view_ray(uv), position = frame.eye + distance * ray, view = -normalize(ray);
    float roughness = mix(0.2, 0.02, albedo.a);
    vec3 sum = 2 * night * albedo.rgb;
    for (int i = 0; i < lights.length(); i++) {
        vec3 offset = lights[i].position - position;
        float squared = dot(offset, offset);
        vec3 light = offset * inversesqrt(squared);
        float aligned = max(dot(normal, normalize(light + view)), 0);
        float spread = aligned * aligned * (roughness - 1) + 1;
        float highlight = 0.02 * roughness / (spread * spread);
        sum += (albedo.rgb + highlight) * lights[i].color * max(dot(normal, light), 0) / (squared + 0.2);
    }
    color = display(mix(night, sum, exp2(-distance * distance * frame.haze)));
}
