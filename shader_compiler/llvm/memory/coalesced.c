/* A segment is the stretch of memory that one run of lanes touches, for the members of a group that
 * are fields of the same element. For a plain array it is exactly the vector. */
#include "shader_compiler/llvm/memory/coalesced.h"

#include "shader_compiler/llvm/core/values.h"
#include "shader_compiler/llvm/memory/addresses.h"
#include "shader_compiler/llvm/memory/speculation.h"

enum {
    MAX_RUNS = TUFF_MAX_SUBGROUP_SIZE / TUFF_MIN_SUBGROUP_SIZE
};

/* Members `first` to `end` - 1, for the run that starts at `lane`. */
struct segment {
    const struct ir_access_group *group;
    uint32_t first, end, lane;
    int64_t low, bytes; /* the run's lowest step; the size of one element */
    uint32_t length;    /* in elements */
};

static struct segment segment_at(const struct ir_access_group *group, uint32_t first, uint32_t lane)
{
    struct ir_span span = ir_run_span(group, lane);
    struct segment w = {group, first, first + 1, lane, span.low, ir_access_bits(group->leader) / 8};
    while (w.end < group->members.count &&
           ir_member_offset(group, w.end) - ir_member_offset(group, first) < group->gap)
        w.end++;
    w.length = (span.high - span.low + ir_member_offset(group, w.end - 1) -
                ir_member_offset(group, first)) /
                   w.bytes +
               1;
    return w;
}

/* LLVM cuts an odd length into many small loads.  */
static uint32_t loaded_length(const struct segment *w)
{
    uint32_t line = TUFF_SCRATCH_ALIGNMENT / w->bytes;
    if (w->group->leader->op != IR_LOAD)
        return w->length;
    return w->length <= line ? ir_next_power_of_two(w->length) : ir_align(w->length, line);
}

static int element_index(const struct segment *w, uint32_t member, uint32_t lane_in_run)
{
    const struct ir_access_group *group = w->group;
    int64_t step = ir_lane_step(group, w->lane + lane_in_run);
    return (
        int)((step - w->low + ir_member_offset(group, member) - ir_member_offset(group, w->first)) /
             w->bytes);
}

static LLVMValueRef segment_pointer(struct emitter *e, const struct segments *segments,
                                    const struct segment *w)
{
    return emit_offset_int(e, segments->starts[w->lane / w->group->run],
                           ir_member_offset(w->group, w->first));
}

static bool has_holes(const struct segment *w)
{
    return w->length != (w->end - w->first) * w->group->run;
}

static bool can_mask(struct emitter *e, const struct ir_access_group *group)
{
    return ir_access_bits(group->leader) >= e->target->masked_min_bits;
}

/* No other thread sees shared memory, so there a store may rewrite what it should leave alone. */
static bool can_skip_elements(struct emitter *e, const struct ir_access_group *group)
{
    return can_mask(e, group) || group->leader->space == IR_SPACE_SHARED;
}

bool emit_prefers_coalescing(struct emitter *e, const struct ir_access_group *group)
{
    if (group->method != IR_ACCESS_COALESCED)
        return false;
    bool is_store = group->leader->op == IR_STORE;
    for (uint32_t lane = 0; lane < e->lanes; lane += group->run) {
        for (struct segment w = {0}; w.end < group->members.count;) {
            w = segment_at(group, w.end, lane);
            if (is_store && has_holes(&w) && !can_skip_elements(e, group))
                return false;
            /* Shuffles across registers grow with the square of the stride. */
            if (e->target->has_wide_shuffles
                    ? w.length * w.bytes > (int64_t)group->run * TUFF_BLOCK_BYTES
                    : w.length > group->run << is_store)
                return false;
        }
    }
    return true;
}

struct segments emit_find_segments(struct emitter *e, const struct ir_access_group *group,
                                   uint32_t lane_reach)
{
    const struct ir_instr *access = group->members.items[0];
    struct segments segments = {0};
    for (uint32_t lane = 0; lane < e->lanes; lane += group->run) {
        struct ir_span span = ir_run_span(group, lane);
        uint64_t extent = lane_reach ? span.high - span.low + lane_reach : 0;
        for (struct segment w = {0}; !lane_reach && w.end < group->members.count;) {
            w = segment_at(group, w.end, lane);
            extent = ir_max(extent, ir_member_offset(group, w.first) + loaded_length(&w) * w.bytes);
        }
        struct checked_pointer start =
            emit_pointer(e, access, emit_run_start(e, group, lane, &segments.are_usable),
                         (int64_t)((uint64_t)ir_access_offset(access) + span.low), extent);
        segments.starts[lane / group->run] = start.pointer;
        segments.are_usable = emit_both(e, segments.are_usable, start.is_inside);
    }

    if (access->op == IR_STORE && e->mask != e->all_on &&
        (lane_reach || !can_skip_elements(e, group)))
        segments.are_usable =
            emit_both(e, segments.are_usable,
                      LLVMBuildNot(e->b, emit_any(e, LLVMBuildNot(e->b, e->mask, "")), ""));
    return segments;
}

void emit_load_coalesced(struct emitter *e, const struct ir_access_group *group,
                         const struct segments *segments, struct loaded *loaded)
{
    uint32_t run_count = e->lanes / group->run;
    for (uint32_t first = 0, end = 0; first < group->members.count; first = end) {
        LLVMValueRef parts[IR_MAX_GROUP_MEMBERS][MAX_RUNS];
        for (uint32_t run = 0; run < run_count; run++) {
            struct segment w = segment_at(group, first, run * group->run);
            LLVMTypeRef type = LLVMVectorType(emit_int_type(e, w.bytes * 8), loaded_length(&w));
            LLVMValueRef memory = emit_load(e, type, segment_pointer(e, segments, &w));
            for (uint32_t member = first; member < w.end; member++) {
                int indices[TUFF_MAX_SUBGROUP_SIZE];
                for (uint32_t lane = 0; lane < group->run; lane++)
                    indices[lane] = element_index(&w, member, lane);
                parts[member - first][run] = emit_shuffle(e, memory, NULL, group->run, indices);
            }
            end = w.end;
        }
        for (uint32_t member = first; member < end; member++)
            loaded->values[member][0] = emit_concatenate(e, parts[member - first], run_count);
    }
}

/* `fields` is the members' vectors, one after another. */
static void store_segment(struct emitter *e, const struct segments *segments,
                          const struct segment *w, LLVMValueRef fields)
{
    bool is_masked = can_skip_elements(e, w->group) && (e->mask != e->all_on || has_holes(w));
    uint32_t length = is_masked ? ir_next_power_of_two(w->length) : w->length;
    int *sources = ir_new(e->shader->context, int, 2 * length), *lanes = sources + length;
    for (uint32_t i = 0; i < length; i++) {
        sources[i] = -1;
        lanes[i] = (int)e->lanes;
    }
    for (uint32_t member = w->first; member < w->end; member++) {
        for (uint32_t lane = 0; lane < w->group->run; lane++) {
            int index = element_index(w, member, lane);
            lanes[index] = (int)(w->lane + lane);
            sources[index] = (int)((member - w->first) * e->lanes) + lanes[index];
        }
    }
    LLVMValueRef data = emit_shuffle(e, fields, NULL, length, sources),
                 pointer = segment_pointer(e, segments, w);
    if (!is_masked) {
        emit_store(e, data, pointer);
        return;
    }
    LLVMValueRef mask = emit_shuffle(e, e->mask, LLVMConstNull(LLVMTypeOf(e->mask)), length, lanes);
    if (!can_mask(e, w->group)) {
        LLVMValueRef old = emit_load(e, LLVMTypeOf(data), pointer);
        emit_store(e, LLVMBuildSelect(e->b, mask, data, old, ""), pointer);
        return;
    }
    emit_masked_access(e, "llvm.masked.store", LLVMTypeOf(data), 1,
                       (LLVMValueRef[]){data, pointer, mask});
}

void emit_store_coalesced(struct emitter *e, const struct ir_access_group *group,
                          const struct segments *segments)
{
    for (uint32_t first = 0, end; first < group->members.count; first = end) {
        LLVMValueRef parts[IR_MAX_GROUP_MEMBERS];
        end = segment_at(group, first, 0).end;
        for (uint32_t member = first; member < end; member++)
            parts[member - first] = emit_vector(e, ir_stored_value(group->members.items[member]));
        LLVMValueRef fields = emit_concatenate(e, parts, end - first);
        for (uint32_t lane = 0; lane < e->lanes; lane += group->run) {
            struct segment w = segment_at(group, first, lane);
            store_segment(e, segments, &w, fields);
        }
    }
}
