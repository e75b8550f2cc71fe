/* Asks Linux about cores, memory, time and our own binary. */
#include "runtime/base/host.h"

#include "runtime/base/util.h"

#include <fcntl.h>
#include <limits.h>
#include <link.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static bool read_text(const char *folder, const char *name, char *text, size_t capacity)
{
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s/%s", folder, name) >= (int)sizeof path)
        return false;
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    const ssize_t length = read(file, text, capacity - 1);
    close(file);
    text[length > 0 ? length : 0] = '\0';
    return length > 0;
}

/* Zero stands for a missing file, "max" and -1 alike: no limit. */
static uint64_t read_number(const char *folder, const char *name, int position)
{
    char text[64];
    if (!read_text(folder, name, text, sizeof text))
        return 0;
    char *cursor = text;
    long long number = 0;
    for (int i = 0; i <= position; i++)
        number = strtoll(cursor, &cursor, 10);
    return number > 0 ? (uint64_t)number : 0;
}

static void apply_limits(struct tuff_host_limits *limits, uint64_t quota, uint64_t period,
                         uint64_t memory)
{
    if (quota && period && quota / period < limits->cores) {
        limits->cores = (uint32_t)tuff_divide_up(quota, period);
        limits->has_cpu_quota = true;
    }
    if (memory)
        limits->memory_bytes = tuff_min(limits->memory_bytes, memory);
}

void tuff_host_apply_cgroup(struct tuff_host_limits *limits, const char *root, const char *folder)
{
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s%s", root, folder) >= (int)sizeof path)
        return;
    for (;;) {
        apply_limits(limits, read_number(path, "cpu.max", 0), read_number(path, "cpu.max", 1),
                     read_number(path, "memory.max", 0));
        char *slash = strrchr(path + strlen(root), '/');
        if (!slash)
            return;
        *slash = '\0';
    }
}

static uint32_t count_allowed_cores(void)
{
    cpu_set_t masks[8];
    if (sched_getaffinity(0, sizeof masks, masks) != 0)
        return 1;
    return (uint32_t)CPU_COUNT_S(sizeof masks, masks);
}

struct tuff_host_limits tuff_host_read_limits(void)
{
    static const char root[] = "/sys/fs/cgroup";
    struct tuff_host_limits limits = {
        .cores = count_allowed_cores(),
        .memory_bytes = (uint64_t)sysconf(_SC_PHYS_PAGES) * tuff_host_page_size(),
    };

    char groups[4096] = "\n";
    char *unified = read_text("/proc/self", "cgroup", groups + 1, sizeof groups - 1)
                        ? strstr(groups, "\n0::")
                        : NULL;
    if (unified) {
        unified += strlen("\n0::");
        unified[strcspn(unified, "\n")] = '\0';
        tuff_host_apply_cgroup(&limits, root, unified);
    }
    /* Version 1, as a container sees it. */
    apply_limits(&limits, read_number(root, "cpu/cpu.cfs_quota_us", 0),
                 read_number(root, "cpu/cpu.cfs_period_us", 0),
                 read_number(root, "memory/memory.limit_in_bytes", 0));
    return limits;
}

uint64_t tuff_host_available_memory(void)
{
    static const char key[] = "MemAvailable:";
    char text[512];
    const char *line = read_text("/proc", "meminfo", text, sizeof text) ? strstr(text, key) : NULL;
    if (line)
        return strtoull(line + strlen(key), NULL, 10) * 1024;
    return (uint64_t)sysconf(_SC_AVPHYS_PAGES) * tuff_host_page_size();
}

size_t tuff_host_page_size(void)
{
    return (size_t)sysconf(_SC_PAGESIZE);
}

uint64_t tuff_now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (uint64_t)time.tv_sec * 1000000000U + (uint64_t)time.tv_nsec;
}

static bool holds_this_code(const struct dl_phdr_info *binary)
{
    for (int i = 0; i < binary->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &binary->dlpi_phdr[i];
        const uintptr_t start = binary->dlpi_addr + segment->p_vaddr;
        if (segment->p_type == PT_LOAD && (uintptr_t)holds_this_code - start < segment->p_memsz)
            return true;
    }
    return false;
}

static int find_build_id_note(struct dl_phdr_info *binary, size_t size, void *result)
{
    if (!holds_this_code(binary))
        return 0;
    for (int i = 0; i < binary->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &binary->dlpi_phdr[i];
        uint64_t offset = 0;
        while (segment->p_type == PT_NOTE && offset + sizeof(ElfW(Nhdr)) <= segment->p_memsz) {
            const ElfW(Nhdr) *note =
                tuff_address_to_pointer(binary->dlpi_addr + segment->p_vaddr + offset);
            if (note->n_type == NT_GNU_BUILD_ID && note->n_namesz == sizeof "GNU")
                *(const ElfW(Nhdr) **)result = note;
            offset +=
                sizeof *note + tuff_align_up(note->n_namesz, 4) + tuff_align_up(note->n_descsz, 4);
        }
    }
    return 1;
}

const void *tuff_host_build_id(size_t *size)
{
    const ElfW(Nhdr) *note = NULL;
    dl_iterate_phdr(find_build_id_note, (void *)&note);
    *size = note ? note->n_descsz : 0;
    return note ? (const char *)(note + 1) + sizeof "GNU" : NULL;
}
