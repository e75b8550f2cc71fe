/* Readers take no lock: a file appears whole, by a rename. Writers lock a ledger that adds up
 * their sizes, so that the folder is only scanned when it is full. */
#include "src/pipeline/disk_cache.h"

#include "runtime/base/util.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define SUFFIX ".tuff"
#define LEDGER_NAME "ledger-1"
#define DRAFT_NAME "draft-1"

enum {
    KEY_DIGITS = 2 * sizeof(struct tuff_cache_key),
    DISK_BLOCK = 4096,
    LOCK_ATTEMPTS = 100,
    LOCK_PAUSE_NS = 500000,
};

struct name {
    char text[KEY_DIGITS + sizeof SUFFIX];
};

struct entry {
    struct name name;
    uint64_t used_at;
    uint64_t size;
};

static struct name name_of(const struct tuff_cache_key *key)
{
    static const char digits[] = "0123456789abcdef";
    struct name name;
    for (size_t i = 0; i < sizeof key->bytes; i++) {
        name.text[2 * i] = digits[key->bytes[i] >> 4];
        name.text[2 * i + 1] = digits[key->bytes[i] & 15];
    }
    memcpy(name.text + KEY_DIGITS, SUFFIX, sizeof SUFFIX);
    return name;
}

static int open_folder(const char *path)
{
    return open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}

/* An entry is code that we will run, so nobody else may have been able to write it. */
static int open_private_file(int folder, const char *name, int flags, struct stat *status)
{
    const int file = openat(folder, name, flags | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK, 0600);
    if (file < 0)
        return -1;
    if (fstat(file, status) == 0 && S_ISREG(status->st_mode) && status->st_uid == geteuid() &&
        !(status->st_mode & (S_IWGRP | S_IWOTH)))
        return file;
    close(file);
    return -1;
}

static struct tuff_blob *read_blob(int file, size_t size, const uint8_t uuid[VK_UUID_SIZE],
                                   const struct tuff_cache_key *key)
{
    struct tuff_blob *blob = size >= sizeof *blob && size <= INT32_MAX ? malloc(size) : NULL;
    if (blob && read(file, blob, size) == (ssize_t)size &&
        tuff_blob_verify(uuid, blob, size) == size && memcmp(&blob->key, key, sizeof *key) == 0)
        return blob;
    free(blob);
    return NULL;
}

struct tuff_disk_cache tuff_disk_cache_of(const struct tuff_instance *instance)
{
    struct tuff_disk_cache cache = {instance->options.cache_folder,
                                    instance->options.cache_mebibytes};
    memcpy(cache.uuid, instance->physical.core_properties.pipelineCacheUUID, VK_UUID_SIZE);
    return cache;
}

struct tuff_blob *tuff_disk_cache_load(const struct tuff_disk_cache *cache,
                                       const struct tuff_cache_key *key)
{
    const int folder = open_folder(cache->folder);
    if (folder < 0)
        return NULL;
    struct stat status;
    const int file = open_private_file(folder, name_of(key).text, O_RDONLY, &status);
    close(folder);
    if (file < 0)
        return NULL;

    struct tuff_blob *blob = read_blob(file, (size_t)status.st_size, cache->uuid, key);
    if (blob)
        futimens(file, NULL);
    close(file);
    return blob;
}

static int create_folder(const char *path)
{
    const int folder = open_folder(path);
    if (folder >= 0 || errno != ENOENT || !*path)
        return folder;

    char partial[PATH_MAX];
    snprintf(partial, sizeof partial, "%s", path);
    for (char *slash = strchr(partial + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(partial, 0700);
        *slash = '/';
    }
    mkdir(path, 0700);
    return open_folder(path);
}

/* The holder may be stopped in a debugger, so give up rather than wait for long. */
static bool lock_ledger(int ledger)
{
    for (int i = 0; i < LOCK_ATTEMPTS; i++) {
        if (flock(ledger, LOCK_EX | LOCK_NB) == 0)
            return true;
        if (errno != EWOULDBLOCK)
            return false;
        nanosleep(&(struct timespec){.tv_nsec = LOCK_PAUSE_NS}, NULL);
    }
    return false;
}

/* The folder may be any that the user names, so only our own kind of file counts. */
static size_t list_entries(int folder, struct entry **entries)
{
    const int copy = openat(folder, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    DIR *listing = copy < 0 ? NULL : fdopendir(copy);
    size_t count = 0;
    size_t capacity = 0;
    for (const struct dirent *item; listing && (item = readdir(listing));) {
        struct stat status;
        if (strspn(item->d_name, "0123456789abcdef") != KEY_DIGITS ||
            strcmp(item->d_name + KEY_DIGITS, SUFFIX) != 0 ||
            fstatat(folder, item->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0)
            continue;
        if (count == capacity) {
            capacity = 2 * capacity + 256;
            struct entry *larger = realloc(*entries, capacity * sizeof *larger);
            if (!larger)
                break;
            *entries = larger;
        }
        struct entry *entry = &(*entries)[count++];
        memcpy(entry->name.text, item->d_name, sizeof entry->name.text);
        entry->used_at = status.st_mtim.tv_sec * 1000000000ULL + status.st_mtim.tv_nsec;
        entry->size = tuff_align_up((uint64_t)status.st_size, DISK_BLOCK);
    }
    if (listing)
        closedir(listing);
    else if (copy >= 0)
        close(copy);
    return count;
}

static int newest_first(const void *a, const void *b)
{
    const uint64_t first = ((const struct entry *)a)->used_at;
    const uint64_t second = ((const struct entry *)b)->used_at;
    return (first < second) - (first > second);
}

/* Keeps the most recently used entries that fit in `allowance`, and returns their size. */
static uint64_t evict(int folder, uint64_t allowance)
{
    struct entry *entries = NULL;
    const size_t count = list_entries(folder, &entries);
    if (count)
        qsort(entries, count, sizeof *entries, newest_first);
    uint64_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (kept + entries[i].size <= allowance || unlinkat(folder, entries[i].name.text, 0) != 0)
            kept += entries[i].size;
    }
    free(entries);
    return kept;
}

/* The ledger's lock also guards the one draft, so a killed writer leaves no litter that grows. */
static void write_entry(int folder, const struct tuff_blob *blob)
{
    struct stat status;
    unlinkat(folder, DRAFT_NAME, 0);
    const int file = open_private_file(folder, DRAFT_NAME, O_WRONLY | O_CREAT | O_EXCL, &status);
    if (file < 0)
        return;
    const bool is_whole = write(file, blob, tuff_blob_size(blob)) == (ssize_t)tuff_blob_size(blob);
    if (close(file) != 0 || !is_whole ||
        renameat(folder, DRAFT_NAME, folder, name_of(&blob->key).text) != 0)
        unlinkat(folder, DRAFT_NAME, 0);
}

static void store_with_ledger(int folder, int ledger, const struct tuff_blob *blob, uint64_t limit)
{
    const uint64_t size = tuff_align_up(tuff_blob_size(blob), DISK_BLOCK);
    uint64_t total;
    if (pread(ledger, &total, sizeof total, 0) != sizeof total || total > limit - size)
        total = evict(folder, tuff_min(limit - size, limit / 4 * 3));
    total += size;
    if (pwrite(ledger, &total, sizeof total, 0) == sizeof total)
        write_entry(folder, blob);
}

void tuff_disk_cache_store(const struct tuff_disk_cache *cache, const struct tuff_blob *blob)
{
    /* Writing past the process's limit on file size would kill it. */
    const uint64_t limit = (uint64_t)cache->mebibytes << 20;
    struct rlimit file_size;
    if (getrlimit(RLIMIT_FSIZE, &file_size) != 0 ||
        tuff_blob_size(blob) > tuff_min(limit, file_size.rlim_cur))
        return;

    const int folder = create_folder(cache->folder);
    if (folder < 0)
        return;
    struct stat status;
    const int ledger = open_private_file(folder, LEDGER_NAME, O_RDWR | O_CREAT, &status);
    if (ledger >= 0) {
        if (lock_ledger(ledger)) {
            store_with_ledger(folder, ledger, blob, limit);
            flock(ledger, LOCK_UN);
        }
        close(ledger);
    }
    close(folder);
}
