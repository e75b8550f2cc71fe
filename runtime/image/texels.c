/* A single texel goes through the vector code, so that it rounds as all others do. */
#include "runtime/image/texels.h"

#include "runtime/image/channels.h"

#include <string.h>

void tuff_texel_encode(const struct tuff_format *format, const VkClearColorValue *color,
                       uint8_t bytes[TUFF_MAX_TEXEL_BYTES])
{
    lanes_float components[4];
    lanes_uint words[4] = {0};
    for (int i = 0; i < 4; i++)
        components[i] = (lanes_float)LANES_INT(color->int32[i]);
    tuff_encode_texels(format, components, words);
    memcpy(bytes, (uint32_t[]){words[0][0], words[1][0], words[2][0], words[3][0]},
           TUFF_MAX_TEXEL_BYTES);
}
