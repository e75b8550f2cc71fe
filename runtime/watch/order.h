/* The orders of TUFF_SCHEDULE. */
#pragma once

#include "runtime/base/options.h"

/* Which of `count` things takes turn number `turn`. Each `round` is shuffled anew. */
uint64_t tuff_order_pick(struct tuff_schedule_option schedule, uint64_t round, uint64_t count,
                         uint64_t turn);
