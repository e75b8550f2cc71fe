/* The two formats whose blocks have modes and partitions. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Red and green as half floats for each texel, and then blue for each. */
void tuff_bc6h_block(const uint8_t *block, bool is_signed, uint32_t words[32]);
/* Four bytes for each texel. */
void tuff_bc7_block(const uint8_t *block, uint32_t words[16]);
