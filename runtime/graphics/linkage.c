/* Matches streams by their numbers. */
#include "runtime/graphics/linkage.h"

void tuff_link_shaders(struct tuff_linkage *linkage, struct tuff_kernel *vertex,
                       struct tuff_kernel *fragment)
{
    *linkage = (struct tuff_linkage){vertex, fragment};
    for (uint32_t i = 0; i < 4 * TUFF_MAX_LOCATIONS; i++)
        if (tuff_has_stream(&vertex->info.streams, tuff_input_stream(TUFF_FLAT, i)))
            linkage->attribute_mask |= 1U << i / 4;
}
