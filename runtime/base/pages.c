/* Under mlockall(), Linux fills every page that becomes accessible. So each range starts with no
 * access, and is unlocked before it gets any. */
#include "runtime/base/pages.h"

#include "runtime/base/host.h"
#include "runtime/base/util.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    MAP_FLAGS = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE
};

/* RLIMIT_MEMLOCK refuses a large new mapping, but lets one grow that has been unlocked. */
static void *grow_from_one_page(void *hint, size_t size)
{
    const size_t page = tuff_host_page_size();
    void *first = mmap(hint, page, PROT_NONE, MAP_FLAGS, -1, 0);
    if (first == MAP_FAILED)
        return first;
    munlock(first, page);
    void *start = mremap(first, page, size, MREMAP_MAYMOVE);
    if (start == MAP_FAILED)
        munmap(first, page);
    return start;
}

void *tuff_pages_reserve(uint64_t hint, size_t size)
{
    void *start = mmap(tuff_address_to_pointer(hint), size, PROT_NONE, MAP_FLAGS, -1, 0);
    if (start == MAP_FAILED && errno == EAGAIN)
        start = grow_from_one_page(tuff_address_to_pointer(hint), size);
    if (start == MAP_FAILED)
        return NULL;
    munlock(start, size);
    return start;
}

void *tuff_pages_map(size_t size)
{
    void *start = tuff_pages_reserve(0, size);
    if (!start || mprotect(start, size, PROT_READ | PROT_WRITE) == 0)
        return start;
    munmap(start, size);
    return NULL;
}

bool tuff_pages_protect(void *start, size_t size, int protection)
{
    munlock(start, size);
    return mprotect(start, size, protection) == 0;
}

void tuff_pages_discard(void *start, size_t size)
{
    if (madvise(start, size, MADV_DONTNEED) != 0 && munlock(start, size) == 0)
        madvise(start, size, MADV_DONTNEED);
}

/* Only a new mapping ends the charge. It is readable at once, since other threads may be reading.
 */
void tuff_pages_decommit(void *start, size_t size)
{
    if (mmap(start, size, PROT_READ, MAP_FLAGS | MAP_FIXED, -1, 0) != MAP_FAILED) {
        munlock(start, size);
        return;
    }
    tuff_pages_discard(start, size);
    mprotect(start, size, PROT_READ);
}

/* A file above the limit would raise SIGXFSZ, and one that its reader shrank SIGBUS. */
int tuff_pages_share(void *start, size_t size)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) != 0 || size > limit.rlim_cur)
        return -1;
    const int file = memfd_create("tuff", MFD_CLOEXEC | MFD_ALLOW_SEALING);
    if (file < 0)
        return -1;
    if (ftruncate(file, (off_t)size) == 0 && fcntl(file, F_ADD_SEALS, F_SEAL_SHRINK) == 0) {
        if (mmap(start, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED, file, 0) == start)
            return file;
        tuff_pages_unshare(start, size); /* a failure can leave a hole */
    }
    close(file);
    return -1;
}

void tuff_pages_unshare(void *start, size_t size)
{
    tuff_pages_decommit(start, size);
    tuff_pages_protect(start, size, PROT_READ | PROT_WRITE);
}
