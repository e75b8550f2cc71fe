/* What compiled shaders and the code that calls them agree on. The compiler takes every offset
 * from these structures, so a change here needs no second edit. */
#pragma once

#include "runtime/shader/primitives.h"

enum {
    TUFF_MAX_DESCRIPTOR_SETS = 32,
    TUFF_MAX_PUSH_CONSTANT_BYTES = 4096,
    TUFF_MAX_WORKGROUP_INVOCATIONS = 1024,
    TUFF_MAX_SHARED_BYTES = 65536,
    TUFF_MAX_PRIVATE_VARIABLE_BYTES = 1 << 20,
    TUFF_MIN_SUBGROUP_SIZE = 4,
    TUFF_MAX_SUBGROUP_SIZE = 128,
    TUFF_SCRATCH_ALIGNMENT = 64,
    /* Compiled code reads a byte through the aligned word that holds it. */
    TUFF_MIN_BUFFER_ALIGNMENT = 4,
};

/* A uniform or storage buffer in descriptor memory. All zeros is the null descriptor. */
struct tuff_buffer_descriptor {
    uint64_t address;
    uint32_t size;
    uint32_t seal; /* if it does not match the other two, the descriptor reads as null */
};

#define TUFF_SEAL_SIZE_FACTOR UINT64_C(0x10001)
#define TUFF_SEAL_FACTOR UINT64_C(0x9e3779b97f4a7c15)

/* The seal keeps stray bytes in a descriptor buffer or a heap from being followed as an address. */
static inline struct tuff_buffer_descriptor tuff_buffer_descriptor(uint64_t address, uint32_t size)
{
    /* Without the fold, an address's top bit would reach only the seal's top bit. */
    const uint64_t sum = address + (uint64_t)size * TUFF_SEAL_SIZE_FACTOR;
    const uint64_t mixed = (sum ^ sum >> 32) * TUFF_SEAL_FACTOR;
    return (struct tuff_buffer_descriptor){address, size, (uint32_t)(mixed >> 32)};
}

/* A descriptor that would lie past `size` reads as null, so an unbound set is all zeros. */
struct tuff_bound_set {
    const uint8_t *descriptors;
    const uint32_t *dynamic_offsets;
    uint32_t size;
    uint32_t dynamic_offset_count;
};

struct tuff_shader_host;

/* What a shader knows of its draw. */
struct tuff_stage_context {
    uint32_t *streams; /* the calling thread's own, with room for a vector after the last */
    uint32_t base_vertex, base_instance, draw_index, view_index;
    uint32_t layer;               /* of the framebuffer, which with multiview is the view */
    uint32_t sample_positions[2]; /* along x and y: four bits for each sample, in sixteenths */
    uint32_t shading_rate;        /* as the built-in has it */

    /* The rest is for tessellation and geometry shaders. */
    struct tuff_patch_tables *tables;
    uint32_t input_size, output_size; /* the vertices of a primitive in those two tables */
    uint32_t *emissions;              /* of TUFF_EMISSION_BYTES */
};

/* One dispatch, or one stage of a draw. Only the streams change while a shader runs. */
struct tuff_shader_args {
    const void *push_constants;        /* `push_constant_bytes` of the program are readable */
    const struct tuff_bound_set *sets; /* every entry in the program's `set_mask` is readable */
    const struct tuff_shader_host *host;
    union {
        uint32_t group_count[3];
        const struct tuff_stage_context *stage;
    };
};

enum tuff_shader_stage {
    TUFF_COMPUTE_SHADER,
    TUFF_VERTEX_SHADER,
    TUFF_CONTROL_SHADER,
    TUFF_EVALUATION_SHADER,
    TUFF_GEOMETRY_SHADER,
    TUFF_FRAGMENT_SHADER,
};

enum {
    TUFF_SHADER_STAGE_COUNT = TUFF_FRAGMENT_SHADER + 1,
};

static inline const char *tuff_stage_name(enum tuff_shader_stage stage)
{
    static const char *const names[TUFF_SHADER_STAGE_COUNT] = {
        [TUFF_COMPUTE_SHADER] = "compute",
        [TUFF_VERTEX_SHADER] = "vertex",
        [TUFF_CONTROL_SHADER] = "tessellation control",
        [TUFF_EVALUATION_SHADER] = "tessellation evaluation",
        [TUFF_GEOMETRY_SHADER] = "geometry",
        [TUFF_FRAGMENT_SHADER] = "fragment",
    };
    return names[stage];
}

/* The others run in batches, and have streams. A control shader's workgroup is a patch. */
static inline bool tuff_has_workgroups(enum tuff_shader_stage stage)
{
    return stage == TUFF_COMPUTE_SHADER || stage == TUFF_CONTROL_SHADER;
}

/* What a fragment shader declares, whether or not it writes it. */
struct tuff_fragment_outputs {
    uint32_t colors; /* a hash of their places and types */
    bool has_depth, has_sample_mask, has_stencil;
};

struct tuff_shader_info {
    uint32_t workgroup_size[3];
    uint32_t subgroup_size;
    uint32_t set_mask;
    /* For each set, the bindings below number 32 that the shader names. */
    uint32_t binding_masks[TUFF_MAX_DESCRIPTOR_SETS];
    uint32_t push_constant_bytes;
    uint32_t shared_bytes;
    /* Mostly guard space that is never touched, so map it lazily. */
    uint32_t scratch_bytes;
    /* Where shared memory starts in it, and where the invocations' own memory does. */
    uint32_t shared_offset, private_offset;
    /* Neighbouring workgroups that share a vector: cut a row at multiples of this for speed. */
    uint32_t group_granule;
    /* Rough nanoseconds for one workgroup. With `has_loops` it is only a lower bound. */
    uint32_t group_cost;
    bool has_loops;
    char source_name[47]; /* without its folder; empty if unknown */
    bool writes_images;
    bool has_quads; /* four lanes in a row can take derivatives */
    uint8_t stage;  /* enum tuff_shader_stage */
    /* The rest is of the shaders of draws. */
    bool has_effects; /* besides its outputs */
    bool sees_subgroup;
    bool shades_samples;
    bool tests_early;
    bool reads_attachments;
    bool sees_tested_coverage;
    bool interlocks;
    bool needs_single_pixels; /* it names a sample mask, a depth or a stencil reference */
    struct tuff_fragment_outputs fragment_outputs;
    struct tuff_stream_set streams;
    struct tuff_stream_set table_inputs; /* the outputs of the stage before that it names */
    struct tuff_tessellation_modes tessellation;
    struct tuff_geometry_modes geometry;
    struct tuff_feedback_layout feedback;
};

struct tuff_shader_program;
struct tuff_tier_up;

/* Runs workgroups (first_x .. end_x - 1, y, z) in ascending order; first_x < end_x, and the ids
 * include the base of vkCmdDispatchBase. `scratch` is the calling thread's own and may hold
 * anything. The thread must be in the default floating-point state.
 *
 * In a stage without workgroups, x counts the invocations of a batch. Unless it has effects or
 * sees its subgroup, it may run on to the next multiple of TUFF_BATCH_GRANULE.
 *
 * Returns end_x, or if compiled code has come to replace the program, the x at which that must go
 * on. */
typedef uint32_t tuff_shader_entry(const struct tuff_shader_args *args, void *scratch,
                                   uint32_t first_x, uint32_t end_x, uint32_t y, uint32_t z,
                                   const struct tuff_shader_program *program);

/* Immutable, so any number of threads may run it at once. */
struct tuff_shader_program {
    tuff_shader_entry *entry;
    struct tuff_shader_info info;
    uint32_t code_bytes;          /* from `entry`; 0 if it is not compiled */
    struct tuff_tier_up *tier_up; /* NULL unless compiled code may replace it */
};
