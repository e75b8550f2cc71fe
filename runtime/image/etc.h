/* ETC2 colours and EAC scalars. Each block is 8 bytes, and gives 16 texels row by row. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Four bytes for each texel. Alpha is 255, but for the holes of a punch-through block. */
void tuff_etc2_block(const uint8_t *block, bool is_punch_through, uint32_t words[16]);
/* Replaces the alpha of those texels. */
void tuff_eac_alpha_block(const uint8_t *block, uint32_t words[16]);
/* Adds a normalised number of 16 bits to each word, at bit `shift`. */
void tuff_eac_r11_block(const uint8_t *block, bool is_signed, uint32_t shift, uint32_t words[16]);
