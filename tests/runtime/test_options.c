/* The values of options, as people type them. */
#include "runtime/base/options.h"
#include "tests/runtime/check.h"

#include <stdlib.h>

static const struct tuff_options *read_with(const char *name, const char *value)
{
    static struct tuff_options options;
    setenv(name, value, true);
    tuff_options_read(&options);
    unsetenv(name);
    return &options;
}

struct number_case {
    const char *text;
    uint32_t number;
};

static void sizes_and_times_may_have_units(void **state)
{
    static const struct number_case sizes[] = {
        {"100", 100}, {"1G", 1024}, {"1.5 GiB", 1536}, {"2gb", 2048}, {"64M", 64},
        {"'3MB'", 3}, {"1k", 1},    {"1T", 1 << 20},   {"2T", 512},   {"1X", 512},
        {"G", 512},   {"-1G", 512}, {"1.2.3", 512},
    };
    for (size_t i = 0; i < TUFF_COUNT_OF(sizes); i++)
        assert_int_equal(read_with("TUFF_CACHE_SIZE", sizes[i].text)->cache_mebibytes,
                         sizes[i].number);
    static const struct number_case times[] = {
        {"30", 30},      {"+30", 30},         {"500ms", 500}, {"2s", 2000}, {"0.1 s", 100},
        {"1min", 60000}, {"2 Seconds", 2000}, {"2 days", 0},  {"1e3", 0},
    };
    for (size_t i = 0; i < TUFF_COUNT_OF(times); i++)
        assert_int_equal(read_with("TUFF_TIMEOUT_MS", times[i].text)->timeout_ms, times[i].number);
    assert_int_equal(read_with("TUFF_THREADS", "2.5")->threads, 0);
}

static void words_ignore_punctuation_but_numbers_do_not(void **state)
{
    assert_int_equal(read_with("TUFF_ISA", "AVX-512")->isa, TUFF_ISA_OPTION_AVX512);
    assert_int_equal(read_with("TUFF_ISA", "sse4_2")->isa, TUFF_ISA_OPTION_SSE4_2);
    assert_int_equal(read_with("TUFF_ISA", "\"SSE42\"\r")->isa, TUFF_ISA_OPTION_SSE4_2);
    assert_int_equal(read_with("TUFF_ISA", "avx")->isa, TUFF_ISA_OPTION_NATIVE);
    assert_true(read_with("TUFF_PROTECTED", "Yes")->has_protected_memory);
    assert_int_equal(read_with("TUFF_SUBGROUP_SIZE", "-8")->subgroup_size, 32);
    assert_int_equal(read_with("TUFF_SUBGROUP_SIZE", "1.6")->subgroup_size, 32);
}

static void lists_take_any_separator(void **state)
{
    static const char *const flags[] = {"bounds;sync", "bounds:sync", "bounds | sync",
                                        "'sync+bounds'"};
    for (size_t i = 0; i < TUFF_COUNT_OF(flags); i++)
        assert_int_equal(read_with("TUFF_DEBUG", flags[i])->debug,
                         TUFF_DEBUG_BOUNDS | TUFF_DEBUG_SYNC);
    static const char *const faults[] = {"lost@submit:3;oom@alloc:12", "lost@submit=3 oom@alloc=12",
                                         " oom @ alloc : 12 , lost@submit: 3,"};
    for (size_t i = 0; i < TUFF_COUNT_OF(faults); i++) {
        const struct tuff_options *options = read_with("TUFF_FAULT", faults[i]);
        assert_int_equal(options->faults[TUFF_FAULT_LOST_AT_SUBMIT], 3);
        assert_int_equal(options->faults[TUFF_FAULT_OOM_AT_ALLOCATION], 12);
    }
}

static void no_folder_is_named_by_accident(void **state)
{
    static const char usual[] = "/home/u/.cache/tuff";
    static const char *const cases[][2] = {
        {"0", ""},
        {"OFF", ""},
        {"false", ""},
        {"none", ""},
        {"1", usual},
        {"on", usual},
        {"~/x", "/home/u/x"},
        {"~", "/home/u"},
        {"~other/x", usual},
        {"$HOME/x", usual},
        {"./0", "./0"},
        {"cache", "cache"},
        {" \"/tmp/a b\" ", "/tmp/a b"},
    };
    setenv("HOME", "/home/u", true);
    unsetenv("XDG_CACHE_HOME");
    for (size_t i = 0; i < TUFF_COUNT_OF(cases); i++)
        assert_string_equal(read_with("TUFF_CACHE", cases[i][0])->cache_folder, cases[i][1]);
    assert_string_equal(read_with("TUFF_TRACE_FILE", "~/t.json")->trace_file, "/home/u/t.json");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sizes_and_times_may_have_units),
        cmocka_unit_test(words_ignore_punctuation_but_numbers_do_not),
        cmocka_unit_test(lists_take_any_separator),
        cmocka_unit_test(no_folder_is_named_by_accident),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
