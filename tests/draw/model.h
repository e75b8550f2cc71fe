/* What a frame must leave in its attachments, worked out a sample at a time from the text of the
 * specification. It shares nothing with the driver. Where Vulkan allows an error, a value is a
 * range, and a sample whose fate hangs on that error is marked as open and is not judged. */
#pragma once

#include "tests/draw/frame.h"
#include "tests/draw/range.h"

struct model_sample {
    struct range colors[MAX_COLORS][4], depth;
    uint8_t stencil;
    bool is_open, was_covered, is_watched;
};

/* One covered sample of one triangle. */
struct fragment {
    int32_t x, y, tag;
    uint32_t sample;
    bool is_front;
    struct range value[4], depth;
};

/* model_triangles.c: the samples are by row, column and number, and the caller frees them. It
 * prints each triangle that covers the sample `watched`, if there is one of that number. */
struct model_sample *model_frame(const struct frame *frame, size_t watched);

/* model_fragments.c */
void model_clear(const struct frame *frame, const struct pass *pass, struct model_sample *sample);
void model_fragment(const struct frame *frame, const struct draw *draw,
                    const struct fragment *fragment, struct model_sample *sample);
/* Decoding sRGB need not be exact, so this finds the value of the code that a shader read. */
double model_code_read(const struct color_format *format, int channel, double value);
/* The average of a pixel's samples. */
struct range model_resolve(const struct frame *frame, const struct model_sample *pixel,
                           uint32_t attachment, int channel);
