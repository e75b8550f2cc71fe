/* The two formats whose blocks have modes and partitions. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Three half floats. */
uint64_t tuff_bc6h_texel(const uint8_t *block, uint32_t index, bool is_signed);
/* Four bytes. */
uint32_t tuff_bc7_texel(const uint8_t *block, uint32_t index);
