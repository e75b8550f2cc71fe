/* A shuffle is a keyed permutation, so that a billion workgroups need no table. */
#include "runtime/watch/order.h"

#include "runtime/base/util.h"

enum {
    FEISTEL_ROUNDS = 4
};

static uint64_t permute(uint64_t key, unsigned half_bits, uint64_t index)
{
    const uint64_t mask = ((uint64_t)1 << half_bits) - 1;
    uint64_t left = index >> half_bits, right = index & mask;
    for (uint64_t i = 0; i < FEISTEL_ROUNDS; i++) {
        const uint64_t mixed = left ^ (tuff_mix(tuff_mix(key, i), right) >> 32 & mask);
        left = right;
        right = mixed;
    }
    return left << half_bits | right;
}

uint64_t tuff_order_pick(struct tuff_schedule_option schedule, uint64_t round, uint64_t count,
                         uint64_t turn)
{
    if (schedule.order == TUFF_ORDER_REVERSE)
        return count - 1 - turn;
    if (schedule.order != TUFF_ORDER_SHUFFLE || count < 2)
        return turn;
    /* Following the cycle out of the range leads back into it. */
    const unsigned half_bits = (65 - __builtin_clzll(count - 1)) / 2;
    const uint64_t key = tuff_mix(tuff_mix(1, schedule.seed), round);
    do
        turn = permute(key, half_bits, turn);
    while (turn >= count);
    return turn;
}
