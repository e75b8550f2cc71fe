/* Finds each cgroup of the process among the mounts, and climbs from it to the mount's root. */
#include "runtime/base/cgroup.h"

#include "runtime/base/kernel_files.h"
#include "runtime/base/util.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void limit_cores(struct tuff_cgroup_limits *limits, uint64_t quota, uint64_t period)
{
    if (quota && period)
        limits->millicores = tuff_min(limits->millicores, tuff_divide_up(1000 * quota, period));
}

static void limit_memory(struct tuff_cgroup_limits *limits, uint64_t limit, uint64_t used,
                         uint64_t cached)
{
    if (!limit)
        return;
    used -= tuff_min(cached, used);
    limits->memory_bytes = tuff_min(limits->memory_bytes, limit);
    limits->available_bytes = tuff_min(limits->available_bytes, limit - tuff_min(used, limit));
}

static void apply_unified(struct tuff_cgroup_limits *limits, const char *folder)
{
    limit_cores(limits, tuff_read_number(folder, "cpu.max", 0),
                tuff_read_number(folder, "cpu.max", 1));
    limit_memory(limits, tuff_read_number(folder, "memory.max", 0),
                 tuff_read_number(folder, "memory.current", 0),
                 tuff_read_field(folder, "memory.stat", "active_file ") +
                     tuff_read_field(folder, "memory.stat", "inactive_file "));
}

static void apply_cpu(struct tuff_cgroup_limits *limits, const char *folder)
{
    limit_cores(limits, tuff_read_number(folder, "cpu.cfs_quota_us", 0),
                tuff_read_number(folder, "cpu.cfs_period_us", 0));
}

/* The hierarchical limit also tells of the groups above the mount. */
static void apply_memory(struct tuff_cgroup_limits *limits, const char *folder)
{
    const uint64_t inherited = tuff_read_field(folder, "memory.stat", "hierarchical_memory_limit ");
    limit_memory(limits,
                 inherited ? inherited : tuff_read_number(folder, "memory.limit_in_bytes", 0),
                 tuff_read_number(folder, "memory.usage_in_bytes", 0),
                 tuff_read_field(folder, "memory.stat", "total_active_file ") +
                     tuff_read_field(folder, "memory.stat", "total_inactive_file "));
}

/* Version 2 has one hierarchy, whose list of controllers is empty. */
static const struct hierarchy {
    const char *file_system, *controller;
    void (*apply)(struct tuff_cgroup_limits *limits, const char *folder);
} hierarchies[] = {
    {"cgroup2", "", apply_unified},
    {"cgroup", "cpu", apply_cpu},
    {"cgroup", "memory", apply_memory},
};

static bool is_listed(const char *list, const char *word)
{
    for (size_t length;; list += length + 1) {
        length = strcspn(list, ",");
        if (length == strlen(word) && strncmp(list, word, length) == 0)
            return true;
        if (!list[length])
            return false;
    }
}

static FILE *open_in(const char *folder, const char *name)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return fopen(path, "re");
}

/* Each line is ID:CONTROLLERS:PATH. Gives "" if the process has no group in the hierarchy. */
static void find_group(const char *process, const struct hierarchy *hierarchy, char group[PATH_MAX])
{
    FILE *file = open_in(process, "cgroup");
    char line[PATH_MAX];
    *group = '\0';
    while (file && fgets(line, sizeof line, file)) {
        char *rest = line;
        strsep(&rest, ":");
        const char *controllers = strsep(&rest, ":");
        if (rest && is_listed(controllers, hierarchy->controller))
            snprintf(group, PATH_MAX, "%s", strsep(&rest, "\n"));
    }
    if (file)
        fclose(file);
}

struct mount {
    const char *root, *point, *file_system, *options;
};

/* ID PARENT DEVICE ROOT POINT ... - FILE_SYSTEM SOURCE OPTIONS */
static bool parse_mount(char *line, struct mount *mount)
{
    char *rest = strstr(line, " - ");
    if (!rest)
        return false;
    *rest = '\0';
    rest += strlen(" - ");
    for (int field = 0; field < 4; field++)
        mount->root = strsep(&line, " ");
    mount->point = strsep(&line, " ");
    mount->file_system = strsep(&rest, " ");
    strsep(&rest, " ");
    mount->options = strsep(&rest, "\n");
    return mount->point && mount->options;
}

/* A container's mount may show only its own part of the hierarchy. */
static void climb(struct tuff_cgroup_limits *limits, const struct hierarchy *hierarchy,
                  const struct mount *mount, const char *group)
{
    const size_t hidden = strcmp(mount->root, "/") == 0 ? 0 : strlen(mount->root);
    char folder[PATH_MAX];
    if (strncmp(group, mount->root, hidden) != 0 || (group[hidden] && group[hidden] != '/') ||
        snprintf(folder, sizeof folder, "%s%s", mount->point, group + hidden) >= PATH_MAX)
        return;
    for (char *end = folder + strlen(folder); end;
         end = strrchr(folder + strlen(mount->point), '/')) {
        *end = '\0';
        hierarchy->apply(limits, folder);
    }
}

struct tuff_cgroup_limits tuff_cgroup_read_limits(const char *process)
{
    struct tuff_cgroup_limits limits = {UINT64_MAX, UINT64_MAX, UINT64_MAX};
    FILE *mounts = open_in(process, "mountinfo");
    if (!mounts)
        return limits;
    char *line = NULL, group[PATH_MAX];
    struct mount mount;
    for (size_t capacity = 0; getline(&line, &capacity, mounts) > 0;) {
        if (!parse_mount(line, &mount))
            continue;
        for (size_t i = 0; i < TUFF_COUNT_OF(hierarchies); i++) {
            const struct hierarchy *hierarchy = &hierarchies[i];
            if (strcmp(mount.file_system, hierarchy->file_system) != 0 ||
                (*hierarchy->controller && !is_listed(mount.options, hierarchy->controller)))
                continue;
            find_group(process, hierarchy, group);
            if (*group)
                climb(&limits, hierarchy, &mount, group);
        }
    }
    free(line);
    fclose(mounts);
    return limits;
}
