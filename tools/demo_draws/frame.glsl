// What every shader is given. The same structures are in scene.h and renderer.h.
#extension GL_EXT_buffer_reference : require

const uint ROCK = 0, ICE = 1, GOLD = 2, LAVA = 3;
const uint DETAIL_COUNT = 4, SHAPE_COUNT = 8, CRYSTAL = SHAPE_COUNT - 1;

// The planet is the unit sphere, and its ring lies in the plane y = 0.
const float RING_START = 1.45, RING_END = 2.75;
const float NEAR = 0.01;

struct Object {
    float orbit, phase, speed, height, size;
    vec3 spin_axis;
    float chance;
};

struct Mesh {
    uint index_count, first_index;
    int vertex_offset;
};

struct Placement {
    vec3 centre;
    float size;
    vec4 rotation; // a quaternion
};

struct Sequence {
    uint material;
    Placement placement;
    uint index_count, instance_count, first_index;
    int vertex_offset;
    uint first_instance;
};

layout(buffer_reference, std430) readonly buffer Objects { Object at[]; };
layout(buffer_reference, std430) readonly buffer Meshes { Mesh at[]; };
layout(buffer_reference, std430) writeonly buffer Stream { Sequence at[]; };
layout(buffer_reference, std430) buffer Counter { uint value; };

layout(buffer_reference, std430) readonly buffer Frame {
    vec3 eye;
    float time;
    vec3 right;
    float half_width; // of the view, at a distance of 1
    vec3 up;
    float half_height;
    vec3 forward;
    float pixel_size; // likewise
    Objects objects;
    Meshes meshes;
    Stream stream;
    Counter sequence_count;
    uint object_count;
    bool culls;
};

layout(push_constant) uniform Constants {
    Placement placement; // each sequence replaces it
    Frame frame;
};

vec3 to_view(vec3 point)
{
    return (point - frame.eye) * mat3(frame.right, frame.up, frame.forward);
}
