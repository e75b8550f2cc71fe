// See struct object in stage.h.
layout(push_constant) uniform Object {
    mat4 model;
    vec3 color;
    float gloss, texture_scale;
} object;
