/* The table of a device's shaders. Memory that shaders can write names code by a kernel
 * id, never by a pointer, and an id goes stale when its kernel is removed. It stays good when
 * compiled code takes over from the quick tier. */
#pragma once

#include "runtime/base/alloc.h"
#include "runtime/base/util.h"
#include "runtime/shader/abi.h"

#include <pthread.h>
#include <stdatomic.h>

enum {
    TUFF_KERNELS_PER_PAGE = 128,
    TUFF_KERNEL_PAGES = 4096,
    TUFF_KERNEL_NAME_BYTES = 96,
};

/* A generation in the high half and a table index in the low half. Never 0. */
typedef uint64_t tuff_kernel_id;

/* Stays in place for as long as the table does. */
struct tuff_kernel {
    _Atomic tuff_kernel_id id;                           /* 0 once removed */
    _Atomic(const struct tuff_shader_program *) program; /* read it with tuff_kernel_program() */
    struct tuff_shader_info info; /* the first program's, but safe to read after it is removed */
    _Atomic tuff_kernel_id profiled_id; /* the id under which perf was told of it */
    _Atomic uint32_t granule_ns;        /* as last measured */
    struct tuff_kernel_table *table;
    /* The rest is under the table's lock. */
    struct tuff_shader_program *first_program; /* which owns any later one */
    uint32_t owners;
    tuff_kernel_id last_id;
    struct tuff_kernel *next;
    char name[TUFF_KERNEL_NAME_BYTES];
};

struct tuff_kernel_table {
    pthread_mutex_t lock;
    const VkAllocationCallbacks *allocator;
    void (*unload)(struct tuff_shader_program *program);
    _Atomic uint32_t count;
    _Atomic uint32_t pins;
    struct tuff_kernel *unused;
    struct tuff_kernel *removed; /* while the table was pinned, so still loaded */
    struct tuff_kernel *pages[TUFF_KERNEL_PAGES];
};

/* `table` is zeroed. */
void tuff_kernel_table_init(struct tuff_kernel_table *table, const VkAllocationCallbacks *allocator,
                            void (*unload)(struct tuff_shader_program *program));
void tuff_kernel_table_finish(struct tuff_kernel_table *table);

/* The table owns the program, unless this fails for lack of memory. */
struct tuff_kernel *tuff_kernel_add(struct tuff_kernel_table *table,
                                    struct tuff_shader_program *program);
/* Gives it one more owner. It goes when each has removed it. */
void tuff_kernel_share(struct tuff_kernel_table *table, struct tuff_kernel *kernel);
void tuff_kernel_remove(struct tuff_kernel_table *table, struct tuff_kernel *kernel);
void tuff_kernel_set_name(struct tuff_kernel_table *table, struct tuff_kernel *kernel,
                          const char *name);

/* The name of its source file stands in for its own. Gives "" if it had neither, or its place has
 * been reused. */
void tuff_kernel_get_name(struct tuff_kernel_table *table, tuff_kernel_id id,
                          char name[TUFF_KERNEL_NAME_BYTES]);

const struct tuff_shader_program *tuff_kernel_switch_tier(struct tuff_kernel *kernel,
                                                          const struct tuff_shader_program *quick);

/* The best that there is now. Both tiers' programs stay loaded for as long as the kernel does. */
static inline const struct tuff_shader_program *tuff_kernel_program(struct tuff_kernel *kernel)
{
    const struct tuff_shader_program *program =
        atomic_load_explicit(&kernel->program, memory_order_acquire);
    return TUFF_UNLIKELY(program->tier_up) ? tuff_kernel_switch_tier(kernel, program) : program;
}

/* While the table is pinned, what tuff_kernel_find returns stays loaded even if it is removed. */
static inline void tuff_kernel_table_pin(struct tuff_kernel_table *table)
{
    atomic_fetch_add(&table->pins, 1);
}

static inline void tuff_kernel_table_unpin(struct tuff_kernel_table *table)
{
    atomic_fetch_sub(&table->pins, 1);
}

/* Takes any bits at all, and returns NULL unless they name a live kernel. */
static inline struct tuff_kernel *tuff_kernel_find(struct tuff_kernel_table *table,
                                                   tuff_kernel_id id)
{
    const uint32_t index = (uint32_t)id;
    if (id == 0 || index >= atomic_load(&table->count))
        return NULL;
    struct tuff_kernel *kernel =
        &table->pages[index / TUFF_KERNELS_PER_PAGE][index % TUFF_KERNELS_PER_PAGE];
    return atomic_load(&kernel->id) == id ? kernel : NULL;
}
