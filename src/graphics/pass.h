/* Builds and records one pass of the runtime, for a subpass or for dynamic rendering. Whatever
 * returns a bool returns false after recording an error. */
#pragma once

#include "src/graphics/graphics_bindings.h"
#include "src/image/texel_view.h"

/* A copy of what a pass needs from a view, with the means to tell that it is gone. */
struct tuff_attached_view {
    struct tuff_view_planes planes;
    struct tuff_tracker *view; /* NULL if there was no memory for it */
    struct tuff_tracker *image;
};

struct tuff_attached_view tuff_attached_view(VkImageView handle);

/* Makes the recording depend on the view and its image. */
bool tuff_record_attached_view(struct tuff_command_buffer *recorder, const char *call,
                               const struct tuff_attached_view *view);

struct tuff_pass_builder {
    struct tuff_command_buffer *recorder;
    const char *call;
    struct tuff_rendering rendering;
    uint32_t implicit_samples; /* if not 0, what single-sampled attachments are drawn with */
};

/* Returns NULL unless a render pass instance can begin. */
struct tuff_command_buffer *tuff_pass_recorder(VkCommandBuffer handle, const char *call);

/* `chain` may replace the area with that of a device group. */
VkRect2D tuff_render_area(VkRect2D area, const void *chain);

bool tuff_pass_start(struct tuff_pass_builder *pass, struct tuff_command_buffer *recorder,
                     const char *call, VkRect2D area, uint32_t layer_count, uint32_t view_mask);

/* `slot` is an index of the rendering's attachments. The caller says what is cleared and stored. */
bool tuff_pass_attach(struct tuff_pass_builder *pass, uint32_t slot,
                      const struct tuff_attached_view *view, const VkClearValue *clear);

/* Comes after the slot's attachment. */
bool tuff_pass_resolve(struct tuff_pass_builder *pass, uint32_t slot,
                       const struct tuff_attached_view *view, VkResolveModeFlagBits mode);

/* For an attachment that `is_implicit`. It is resolved if it is stored. */
void tuff_pass_resolve_implicitly(struct tuff_pass_builder *pass, uint32_t slot,
                                  VkResolveModeFlagBits mode);

/* From any VkMultisampledRenderToSingleSampledInfoEXT. */
uint32_t tuff_implicit_samples(const void *chain);

/* Records the whole of a pass that draws nothing, and puts its results in memory. */
void tuff_pass_record_alone(const struct tuff_pass_builder *pass);

void tuff_pass_begin(const struct tuff_pass_builder *pass, enum tuff_pass_kind kind);
void tuff_pass_end(struct tuff_command_buffer *recorder);

/* Of the aspect of that slot. Nothing may be stored to such an attachment. */
bool tuff_layout_is_read_only(VkImageLayout layout, uint32_t slot);
