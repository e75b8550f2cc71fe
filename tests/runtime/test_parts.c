/* The runtime's small parts: cgroup limits, loops, text, the kernel table and packet checksums. */
#include "runtime/base/host.h"
#include "runtime/base/list.h"
#include "runtime/base/log.h"
#include "runtime/base/words.h"
#include "runtime/dgc/formats.h"
#include "runtime/watch/findings.h"
#include "runtime/watch/shadow.h"
#include "tests/runtime/check.h"

#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

static void write_limit(const char *root, const char *folder, const char *name, const char *text)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s%s", root, folder);
    mkdir(path, 0700);
    snprintf(path, sizeof path, "%s%s/%s", root, folder, name);
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

static int remove_file(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    return remove(path);
}

static struct tuff_cgroup_limits read_limits_and_remove(const char *root)
{
    char process[PATH_MAX];
    snprintf(process, sizeof process, "%s/proc", root);
    const struct tuff_cgroup_limits limits = tuff_cgroup_read_limits(process);
    nftw(root, remove_file, 4, FTW_DEPTH | FTW_PHYS);
    return limits;
}

static void the_tightest_cgroup_limit_wins(void **state)
{
    char root[] = "/tmp/tuff-cgroup-XXXXXX", mounts[256];
    assert_non_null(mkdtemp(root));
    snprintf(mounts, sizeof mounts,
             "20 1 8:1 / / rw - ext4 /dev/sda rw\n"
             "30 20 0:26 / %s rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n",
             root);
    write_limit(root, "/proc", "mountinfo", mounts);
    write_limit(root, "/proc", "cgroup", "0::/jobs/ours\n");
    write_limit(root, "", "memory.max", "3000\n");
    write_limit(root, "/jobs", "cpu.max", "250000 100000\n");
    write_limit(root, "/jobs", "memory.max", "5000\n");
    write_limit(root, "/jobs", "memory.current", "4500\n");
    write_limit(root, "/jobs", "memory.stat", "anon 1\ninactive_file 300\nactive_file 20\n");
    write_limit(root, "/jobs/ours", "cpu.max", "max 100000\n");
    write_limit(root, "/jobs/ours", "memory.max", "max\n");

    const struct tuff_cgroup_limits limits = read_limits_and_remove(root);
    assert_int_equal(limits.millicores, 2500);
    assert_int_equal(limits.memory_bytes, 3000);
    assert_int_equal(limits.available_bytes, 820);

    struct tuff_host_limits large = {.cores = 64, .memory_bytes = 9000};
    struct tuff_host_limits small = {.cores = 2, .memory_bytes = 1000};
    tuff_host_apply_cgroup(&large, limits);
    tuff_host_apply_cgroup(&small, limits);
    assert_int_equal(large.cores, 3);
    assert_true(large.has_cpu_quota);
    assert_int_equal(large.memory_bytes, 3000);
    assert_int_equal(small.cores, 2);
    assert_false(small.has_cpu_quota);
    assert_int_equal(small.memory_bytes, 1000);
}

/* The memory mount shows only the container's part of its hierarchy. */
static void nested_cgroups_of_version_1_count_too(void **state)
{
    char root[] = "/tmp/tuff-cgroup-XXXXXX", mounts[512];
    assert_non_null(mkdtemp(root));
    snprintf(mounts, sizeof mounts,
             "31 20 0:27 /box %s/memory rw - cgroup cgroup rw,memory\n"
             "32 20 0:28 / %s/cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
             "33 20 0:29 / %s/cpuset rw - cgroup cgroup rw,cpuset\n",
             root, root, root);
    write_limit(root, "/proc", "mountinfo", mounts);
    write_limit(root, "/proc", "cgroup",
                "3:cpu,cpuacct:/job\n2:cpuset:/\n1:memory:/box/job\n0::/\n");
    write_limit(root, "/memory", "memory.limit_in_bytes", "9000\n");
    write_limit(root, "/memory/job", "memory.limit_in_bytes", "2000\n");
    write_limit(root, "/memory/job", "memory.usage_in_bytes", "500\n");
    write_limit(root, "/cpu", "cpu.cfs_quota_us", "-1\n");
    write_limit(root, "/cpu/job", "cpu.cfs_quota_us", "50000\n");
    write_limit(root, "/cpu/job", "cpu.cfs_period_us", "100000\n");

    const struct tuff_cgroup_limits limits = read_limits_and_remove(root);
    assert_int_equal(limits.millicores, 500);
    assert_int_equal(limits.memory_bytes, 2000);
    assert_int_equal(limits.available_bytes, 1500);
}

static void a_break_leaves_a_list_and_lanes(void **state)
{
    struct item {
        int number;
        struct tuff_list link;
    } items[] = {{1}, {2}, {3}};
    struct tuff_list list;
    tuff_list_init(&list);
    for (size_t i = 0; i < TUFF_COUNT_OF(items); i++)
        tuff_list_push_front(&list, &items[i].link);
    uint32_t digits = 0;
    tuff_list_for_each(struct item, item, &list) {
        digits = 10 * digits + item->number;
        tuff_list_remove(&item->link);
        if (item->number == 2)
            break;
    }
    assert_int_equal(digits, 32);

    const struct tuff_observation seen = {.mask = {0x8000000000000002, 0x5}};
    uint32_t sum = 0;
    tuff_for_each_lane(lane, &seen)
        sum += lane;
    assert_int_equal(sum, 1 + 63 + 64 + 66);
    tuff_for_each_lane(lane, &seen) {
        sum = lane;
        break;
    }
    assert_int_equal(sum, 1);
}

static void text_is_cut_between_characters(void **state)
{
    char text[5];
    tuff_copy_text(text, sizeof text, "ab\xe2\x82\xac");
    assert_string_equal(text, "ab");
    tuff_copy_text(text, sizeof text, "a\xe2\x82\xac!");
    assert_string_equal(text, "a\xe2\x82\xac");
}

static void words_are_copied_exactly(void **state)
{
    uint32_t source[16];
    for (uint32_t i = 0; i < 16; i++)
        source[i] = i + 1;
    for (uint32_t count = 0; count < 16; count++) {
        uint32_t copy[16] = {0};
        tuff_copy_words(copy, source, count * sizeof *copy);
        for (uint32_t i = 0; i < 16; i++)
            assert_int_equal(copy[i], i < count ? i + 1 : 0);
    }
}

static int unloads;

static void count_unload(struct tuff_shader_program *program)
{
    unloads++;
}

static void a_removed_kernel_is_stale_but_stays_loaded_while_pinned(void **state)
{
    static struct tuff_kernel_table table;
    struct tuff_shader_program program = {0};
    tuff_kernel_table_init(&table, &tuff_default_allocator, count_unload);
    struct tuff_kernel *kernel = tuff_kernel_add(&table, &program);
    const tuff_kernel_id id = kernel->id;
    assert_ptr_equal(tuff_kernel_find(&table, id), kernel);
    assert_null(tuff_kernel_find(&table, id + 1));
    assert_null(tuff_kernel_find(&table, UINT64_MAX));

    tuff_kernel_table_pin(&table);
    tuff_kernel_remove(&table, kernel);
    assert_null(tuff_kernel_find(&table, id));
    assert_null(tuff_kernel_find(&table, 0));
    assert_ptr_not_equal(tuff_kernel_add(&table, &program), kernel);
    assert_int_equal(unloads, 0);

    tuff_kernel_table_unpin(&table);
    assert_ptr_equal(tuff_kernel_add(&table, &program), kernel);
    assert_int_equal(unloads, 1);
    assert_null(tuff_kernel_find(&table, id));
    tuff_kernel_table_finish(&table);
    assert_int_equal(unloads, 3);
}

static void a_packet_checksum_sees_each_bit_and_the_position(void **state)
{
    uint64_t seed = 3;
    union {
        struct tuff_packet packet;
        uint32_t words[14];
    } data;
    for (size_t i = 0; i < 14; i++)
        data.words[i] = next_random(&seed, 4);
    const uint32_t sum = tuff_packet_checksum(99, 5, &data.packet, sizeof data.words);
    assert_int_not_equal(tuff_packet_checksum(99, 6, &data.packet, sizeof data.words), sum);
    assert_int_not_equal(tuff_packet_checksum(1234, 5, &data.packet, sizeof data.words), sum);
    for (size_t bit = 32; bit < 8 * sizeof data.words; bit++) {
        data.words[bit / 32] ^= 1U << bit % 32;
        assert_int_not_equal(tuff_packet_checksum(99, 5, &data.packet, sizeof data.words), sum);
        data.words[bit / 32] ^= 1U << bit % 32;
    }
}

static void a_full_shadow_keeps_its_pages_and_takes_no_more(void **state)
{
    const uint64_t page = TUFF_SHADOW_PAGE_BYTES;
    struct tuff_shadow shadow = {.most = 2};
    tuff_shadow_cell(&shadow, 8)->write.word = 7;
    assert_non_null(tuff_shadow_cell(&shadow, 9 * page));
    assert_null(tuff_shadow_cell(&shadow, 65 * page));
    assert_int_equal(tuff_shadow_cell(&shadow, 8)->write.word, 7);

    tuff_shadow_clear(&shadow);
    assert_non_null(tuff_shadow_cell(&shadow, 65 * page));
    assert_int_equal(tuff_shadow_cell(&shadow, 8)->write.word, 0);
    assert_null(tuff_shadow_cell(&shadow, 9 * page));
    tuff_shadow_clear(&shadow);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tightest_cgroup_limit_wins),
        cmocka_unit_test(nested_cgroups_of_version_1_count_too),
        cmocka_unit_test(a_break_leaves_a_list_and_lanes),
        cmocka_unit_test(text_is_cut_between_characters),
        cmocka_unit_test(a_full_shadow_keeps_its_pages_and_takes_no_more),
        cmocka_unit_test(words_are_copied_exactly),
        cmocka_unit_test(a_removed_kernel_is_stale_but_stays_loaded_while_pinned),
        cmocka_unit_test(a_packet_checksum_sees_each_bit_and_the_position),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
