/* Asks Linux about cores, memory, time and our own binary. */
#include "runtime/base/host.h"

#include "runtime/base/kernel_files.h"
#include "runtime/base/util.h"

#include <dirent.h>
#include <link.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

enum {
    STRICT_OVERCOMMIT = 2
};

static void add_cores_of(pid_t thread, struct tuff_cores *cores)
{
    struct tuff_cores own;
    if (sched_getaffinity(thread, sizeof own, own.parts) == 0)
        CPU_OR_S(sizeof own, cores->parts, cores->parts, own.parts);
}

/* Linux has a mask for each thread but none for the process, and the caller's may be pinned. */
static struct tuff_cores find_cores(void)
{
    struct tuff_cores cores = {0};
    add_cores_of(0, &cores);
    DIR *threads = opendir("/proc/self/task");
    for (const struct dirent *entry; threads && (entry = readdir(threads));)
        add_cores_of((pid_t)strtol(entry->d_name, NULL, 10), &cores);
    if (threads)
        closedir(threads);
    return cores;
}

void tuff_host_apply_cgroup(struct tuff_host_limits *limits, struct tuff_cgroup_limits cgroup)
{
    limits->has_cpu_quota = cgroup.millicores < UINT64_C(1000) * limits->cores;
    limits->cores = (uint32_t)tuff_min(limits->cores, tuff_divide_up(cgroup.millicores, 1000));
    limits->memory_bytes = tuff_min(limits->memory_bytes, cgroup.memory_bytes);
}

struct tuff_host_limits tuff_host_read_limits(void)
{
    const struct tuff_cores mask = find_cores();
    struct tuff_host_limits limits = {
        .cores = (uint32_t)tuff_max(CPU_COUNT_S(sizeof mask, mask.parts), 1),
        .memory_bytes = sysconf(_SC_PHYS_PAGES) * tuff_host_page_size(),
        .core_mask = mask,
    };
    tuff_host_apply_cgroup(&limits, tuff_cgroup_read_limits("/proc/self"));
    return limits;
}

static uint64_t read_rlimit(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY ? limit.rlim_cur
                                                                               : UINT64_MAX;
}

static uint64_t rest_of(uint64_t limit, const char *folder, const char *name, const char *used)
{
    return limit == UINT64_MAX ? limit
                               : limit - tuff_min(tuff_read_field(folder, name, used), limit);
}

uint64_t tuff_host_resident_memory(void)
{
    return tuff_read_field("/proc/self", "status", "RssAnon:");
}

uint64_t tuff_host_available_memory(void)
{
    uint64_t available = tuff_read_field("/proc", "meminfo", "MemAvailable:");
    if (!available)
        available = sysconf(_SC_AVPHYS_PAGES) * tuff_host_page_size();
    return tuff_min(available, tuff_cgroup_read_limits("/proc/self").available_bytes);
}

struct tuff_host_memory tuff_host_read_memory(void)
{
    const uint64_t commit_limit =
        tuff_read_number("/proc/sys/vm", "overcommit_memory", 0) == STRICT_OVERCOMMIT
            ? tuff_read_field("/proc", "meminfo", "CommitLimit:")
            : UINT64_MAX;
    const uint64_t address_space = read_rlimit(RLIMIT_AS);
    return (struct tuff_host_memory){
        .committable =
            tuff_min(rest_of(commit_limit, "/proc", "meminfo", "Committed_AS:"),
                     rest_of(read_rlimit(RLIMIT_DATA), "/proc/self", "status", "VmData:")),
        .address_space_limit = address_space,
        .free_address_space = rest_of(address_space, "/proc/self", "status", "VmSize:"),
    };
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
