/* The reserved range of device memory. */
#include "runtime/memory/heap.h"
#include "tests/runtime/check.h"

#define MIB ((uint64_t)1 << 20)
#define BUDGET (256 * MIB)

static int open_heap(void **state)
{
    return !tuff_heap_open(BUDGET);
}

static int close_heap(void **state)
{
    tuff_heap_close();
    return 0;
}

static uint64_t allocate(struct tuff_heap_request request, enum tuff_heap_status expected)
{
    uint64_t address = 0;
    request.budget = request.budget ? request.budget : BUDGET;
    assert_int_equal(tuff_heap_allocate(&request, &address), expected);
    return address;
}

static void random_allocations_never_overlap_and_all_come_back(void **state)
{
    struct tuff_heap_range live[64] = {0};
    uint64_t seed = 1;
    for (int round = 0; round < 4000; round++) {
        struct tuff_heap_range *slot = &live[next_random(&seed, TUFF_COUNT_OF(live))];
        if (slot->size)
            tuff_heap_free(slot->start, slot->size);
        slot->size = 1 + next_random(&seed, round % 4 ? 40000 : 3 * MIB);
        slot->start = allocate((struct tuff_heap_request){slot->size, .replayable = round % 3 == 0},
                               TUFF_HEAP_OK);
        const struct tuff_heap_range range = tuff_heap_mapped_range();
        assert_true(
            tuff_range_fits(slot->start - range.start, slot->size + TUFF_HEAP_MARGIN, range.size));
        for (const struct tuff_heap_range *other = live; other < live + 64; other++)
            assert_true(other == slot || other->start + other->size <= slot->start ||
                        slot->start + slot->size <= other->start);
    }
    for (size_t i = 0; i < TUFF_COUNT_OF(live); i++)
        tuff_heap_free(live[i].start, live[i].size);

    assert_int_equal(tuff_heap_budget(BUDGET).used, 0);
    const struct tuff_heap_request whole = {4 * BUDGET, .budget = 4 * BUDGET};
    tuff_heap_free(allocate(whole, TUFF_HEAP_OK), whole.size);
}

static void the_budget_is_kept(void **state)
{
    allocate((struct tuff_heap_request){UINT64_MAX}, TUFF_HEAP_FULL);
    const uint64_t most = allocate((struct tuff_heap_request){BUDGET - MIB}, TUFF_HEAP_OK);
    allocate((struct tuff_heap_request){MIB + 1}, TUFF_HEAP_FULL);
    tuff_heap_free(most, BUDGET - MIB);
    allocate((struct tuff_heap_request){MIB + 1}, TUFF_HEAP_OK);
}

static void freed_memory_stays_mapped_and_reads_as_zero(void **state)
{
    const uint64_t address = allocate((struct tuff_heap_request){100}, TUFF_HEAP_OK);
    volatile int *word = tuff_address_to_pointer(address);
    *word = 7;
    tuff_heap_free(address, 100);
    assert_int_equal(*word, 0);
}

static void ordinary_memory_leaves_captured_addresses_free(void **state)
{
    struct tuff_heap_request request = {5000, .replayable = true};
    allocate(request, TUFF_HEAP_OK);
    request.address = allocate(request, TUFF_HEAP_OK);
    assert_true(tuff_heap_is_replayable(request.address));
    allocate(request, TUFF_HEAP_ADDRESS_TAKEN);

    tuff_heap_free(request.address, request.size);
    assert_false(tuff_heap_is_replayable(allocate((struct tuff_heap_request){5000}, TUFF_HEAP_OK)));
    assert_int_equal(allocate(request, TUFF_HEAP_OK), request.address);

    request.address += 4 * BUDGET;
    allocate(request, TUFF_HEAP_ADDRESS_TAKEN);
}

int main(void)
{
#define TEST(name) cmocka_unit_test_setup_teardown(name, open_heap, close_heap)
    const struct CMUnitTest tests[] = {
        TEST(random_allocations_never_overlap_and_all_come_back),
        TEST(the_budget_is_kept),
        TEST(freed_memory_stays_mapped_and_reads_as_zero),
        TEST(ordinary_memory_leaves_captured_addresses_free),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
