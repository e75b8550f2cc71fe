/* The part of access.h that is kept out of line. */
#include "runtime/watch/access.h"

bool tuff_follows_command(const struct tuff_access *access, union tuff_touch earlier,
                          bool was_write)
{
    return tuff_history_orders(&access->hazards->history, earlier.stage, earlier.time, was_write,
                               access->stages);
}
