/* A tile's attachments: when they are loaded, cleared, stored and resolved. Each is loaded only
 * once something needs it, and stored only if it has changed. Sets of them are bits. */
#pragma once

#include "runtime/graphics/tile/state.h"

void tuff_open_attachments(struct tuff_tile *tile) TUFF_PER_ISA(tuff_open_attachments);
void tuff_close_attachments(struct tuff_tile *tile) TUFF_PER_ISA(tuff_close_attachments);

/* Or clears them, where the pass says so. Does nothing to those that are loaded. */
void tuff_load_attachments(struct tuff_tile *tile, uint32_t wanted)
    TUFF_PER_ISA(tuff_load_attachments);
void tuff_store_attachments(struct tuff_tile *tile, uint32_t wanted)
    TUFF_PER_ISA(tuff_store_attachments);

/* Brings memory up to date, for a shader that is about to read it. */
void tuff_publish_attachments(struct tuff_tile *tile) TUFF_PER_ISA(tuff_publish_attachments);

void tuff_clear_attachment(struct tuff_tile *tile,
                           const struct tuff_clear_attachment_command *clear)
    TUFF_PER_ISA(tuff_clear_attachment);
