/* TUFF_DEBUG=bounds and races. Each planted bug must be named, and its mended twin pass in silence.
 */
#include "tests/api/fixture.h"

#include <stdio.h>
#include <string.h>

/* The source has a %s, which `bug` or `mended` fills. */
struct planted {
    uint32_t workgroup_size, groups;
    const char *source, *bug, *mended;
    const char *message[4];
};

static VkResult run_with(const struct planted *planted, const char *part)
{
    char source[1024];
    const char *gap = strstr(planted->source, "%s");
    snprintf(source, sizeof source, "%.*s%s%s", (int)(gap - planted->source), planted->source, part,
             gap + 2);
    memset(slots.data, 0, slots.size);
    return run_slot_shader(planted->workgroup_size, planted->groups, source);
}

static void check_each(const struct planted *cases, size_t count)
{
    for (const struct planted *planted = cases; planted < cases + count; planted++) {
        char messages[sizeof gpu->messages];
        assert_success(run_with(planted, planted->mended));
        gpu_take_messages(gpu, messages);
        assert_string_equal(messages, "");
        assert_success(run_with(planted, planted->bug));
        fixture_check_message(planted->message, __FILE__, __LINE__);
    }
}

static void accesses_out_of_range_are_named_once(void **state)
{
    static const struct planted cases[] = {
        {64,
         4,
         "void main() {\n a[I %s] = 1; }",
         "+ 7",
         "",
         {"invocation (249, 0, 0) of pipeline \"tested\", at test.comp:2, wrote 4 bytes at offset "
          "1024 of set 0, binding 0, which has 1024 bytes"}},
        {64,
         1,
         "void main() { if (%s) a[I + 64] = a[I - 1]; }",
         "true",
         "I > 0",
         {"invocation (0, 0, 0)", "read 4 bytes at offset -4 of set 0, binding 0"}},
        {64,
         4,
         "void main() { atomicAdd(a[I * %s], 1); }",
         "2",
         "1",
         {"(128, 0, 0)", "updated 4 bytes"}},
        {64,
         4,
         "void main() {\n\n by_address.a[I %s] = 1; }",
         "+ 1",
         "",
         {"(255, 0, 0)", "test.comp:3",
          "which is offset 1024 of buffer \"slots\". That has 1024 bytes"}},
        {16,
         1,
         "shared uint s[16], t[16]; void main() { t[I] = 0; barrier(); s[I] = 0; barrier(); a[I] = "
         "t[I %s] + s[I]; }",
         "+ 1",
         "",
         {"(15, 0, 0)", "offset 64 of a shared variable, which has 64 bytes"}},
        {16,
         1,
         "void main() { uint p[4] = {I, 1, 2, 3}; a[I] = p[I % %s]; }",
         "5",
         "4",
         {"(4, 0, 0)", "offset 16 of a private variable, which has 16 bytes"}},
    };
    check_each(cases, COUNT_OF(cases));
}

static void races_are_named_once(void **state)
{
    static const struct planted cases[] = {
        {64,
         2,
         "shared uint s[64]; void main() { s[I % 64] = I;\n %s\n if (I % 64 == 63) a[I] = s[0]; }",
         "",
         "barrier();",
         {"data race: invocation (63, 0, 0) of pipeline \"tested\", at test.comp:3, read offset 0 "
          "of a shared variable, which local invocation 0 wrote at line 1"}},
        {8,
         1,
         "shared uint s[8]; void main() { s[I] = I; barrier(); uint x = s[0]; %s if (I == 0) s[0] "
         "= x + 1; }",
         "",
         "barrier();",
         {"wrote offset 0 of a shared variable, which another invocation of its workgroup read"}},
        {32,
         1,
         "shared uint s[32]; void main() { s[I] = I; %s if (I == 1) a[0] = s[0]; }",
         "",
         "subgroupBarrier();",
         {"data race", "local invocation 0 wrote"}},
        {64,
         1,
         "shared uint s[64]; void main() { s[I] = I; %s if (I == 40) a[0] = s[0]; }",
         "subgroupBarrier();",
         "barrier();",
         {"data race"}},
        {64,
         1,
         "shared uint s; void main() { if (I == 0) s = 0; barrier(); %s; }",
         "s = I",
         "atomicAdd(s, I)",
         {"local invocation 0 wrote"}},
        {1,
         8,
         "void main() { %s; }",
         "a[3] = I",
         "atomicMax(a[3], I)",
         {"invocation (1, 0, 0)",
          "wrote offset 12 of buffer \"slots\", which another workgroup wrote"}},
        {32,
         2,
         "void main() { by_address.a[%s] = 1; }",
         "I % 32",
         "I",
         {"(32, 0, 0)", "another workgroup"}},
        {1,
         4,
         "void main() { a[1 + I] = I; %s if (atomicAdd(a[0], 1) == 3) a[9] = a[1]; }",
         "",
         "memoryBarrierBuffer();",
         {"read offset 4 of buffer \"slots\", which another workgroup wrote"}},
        {64,
         1,
         "layout(binding = 0) buffer Bytes { uint8_t b[]; }; void main() { b[I / %s] = uint8_t(I); "
         "}",
         "2",
         "1",
         {"data race", "offset 0"}},
    };
    check_each(cases, COUNT_OF(cases));
}

static void strict_makes_a_finding_lose_the_device(void **state)
{
    assert_success(run_slot_shader(64, 4, "void main() { a[I] = 1; }"));
    assert_result(run_slot_shader(64, 5, "void main() { a[I] = 1; }"), VK_ERROR_DEVICE_LOST);
    assert_message("out of range", "The device is lost");
}

static void without_a_checker_nothing_is_said(void **state)
{
    assert_success(run_slot_shader(64, 5, "void main() { a[I] = a[0] + 1; }"));
    assert_int_not_equal(slots.words[255], 0);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        TEST_WITH(accesses_out_of_range_are_named_once, "TUFF_DEBUG=bounds"),
        TEST_WITH(accesses_out_of_range_are_named_once, "TUFF_DEBUG=bounds,sync,races"),
        TEST_WITH(accesses_out_of_range_are_named_once, "TUFF_DEBUG=bounds,interpret"),
        TEST_WITH(races_are_named_once, "TUFF_DEBUG=races"),
        TEST_WITH(races_are_named_once, "TUFF_DEBUG=bounds,sync,races,interpret"),
        TEST_WITH(strict_makes_a_finding_lose_the_device, "TUFF_DEBUG=bounds,strict"),
        TEST(without_a_checker_nothing_is_said),
    };
    return RUN_TESTS(tests, argc, argv);
}
