/* Adds and removes kernels under a lock, while queues look them up without one. */
#include "runtime/shader/kernel.h"

#include "runtime/base/log.h"
#include "runtime/base/trace.h"
#include "runtime/shader/tier_up.h"

#include <string.h>

#define NEXT_GENERATION ((tuff_kernel_id)1 << 32)

enum {
    /* Until it is measured, a loop counts as long enough to share between threads. */
    UNMEASURED_LOOP_NS = 10000,
};

void tuff_kernel_table_init(struct tuff_kernel_table *table, const VkAllocationCallbacks *allocator,
                            void (*unload)(struct tuff_shader_program *program))
{
    pthread_mutex_init(&table->lock, NULL);
    table->allocator = allocator;
    table->unload = unload;
}

static struct tuff_kernel *kernel_at(const struct tuff_kernel_table *table, uint32_t index)
{
    return &table->pages[index / TUFF_KERNELS_PER_PAGE][index % TUFF_KERNELS_PER_PAGE];
}

void tuff_kernel_table_finish(struct tuff_kernel_table *table)
{
    for (uint32_t i = 0; i < atomic_load(&table->count); i++) {
        if (kernel_at(table, i)->first_program)
            table->unload(kernel_at(table, i)->first_program);
    }
    for (uint32_t i = 0; i < TUFF_KERNEL_PAGES && table->pages[i]; i++)
        tuff_free(table->allocator, table->pages[i]);
    pthread_mutex_destroy(&table->lock);
}

static void unload_removed(struct tuff_kernel_table *table)
{
    if (atomic_load(&table->pins) != 0)
        return;
    while (table->removed) {
        struct tuff_kernel *kernel = table->removed;
        table->removed = kernel->next;
        table->unload(kernel->first_program);
        kernel->first_program = NULL;
        kernel->next = table->unused;
        table->unused = kernel;
    }
}

static struct tuff_kernel *take_unused(struct tuff_kernel_table *table)
{
    struct tuff_kernel *kernel = table->unused;
    if (kernel) {
        table->unused = kernel->next;
        return kernel;
    }

    const uint32_t index = atomic_load(&table->count);
    const uint32_t page = index / TUFF_KERNELS_PER_PAGE;
    if (page == TUFF_KERNEL_PAGES)
        return NULL;
    if (!table->pages[page])
        table->pages[page] = tuff_zalloc(table->allocator, TUFF_KERNELS_PER_PAGE * sizeof *kernel,
                                         VK_SYSTEM_ALLOCATION_SCOPE_DEVICE);
    if (!table->pages[page])
        return NULL;
    kernel = kernel_at(table, index);
    kernel->last_id = index;
    atomic_store(&table->count, index + 1);
    return kernel;
}

static void estimate_cost(struct tuff_kernel *kernel, const struct tuff_shader_info *info)
{
    const uint64_t granule_ns = tuff_max((uint64_t)info->group_cost * info->group_granule,
                                         info->has_loops ? UNMEASURED_LOOP_NS : 1);
    atomic_store(&kernel->granule_ns, (uint32_t)tuff_min(granule_ns, UINT32_MAX));
}

struct tuff_kernel *tuff_kernel_add(struct tuff_kernel_table *table,
                                    struct tuff_shader_program *program)
{
    const struct tuff_shader_info *info = &program->info;
    pthread_mutex_lock(&table->lock);
    unload_removed(table);
    struct tuff_kernel *kernel = take_unused(table);
    if (kernel) {
        kernel->table = table;
        kernel->first_program = program;
        kernel->owners = 1;
        atomic_store(&kernel->program, program);
        kernel->info = *info;
        tuff_copy_text(kernel->name, sizeof kernel->name, info->source_name);
        kernel->last_id += NEXT_GENERATION;
        if (kernel->last_id < NEXT_GENERATION)
            kernel->last_id += NEXT_GENERATION;
        estimate_cost(kernel, info);
        atomic_store(&kernel->id, kernel->last_id);
    }
    pthread_mutex_unlock(&table->lock);
    return kernel;
}

const struct tuff_shader_program *tuff_kernel_switch_tier(struct tuff_kernel *kernel,
                                                          const struct tuff_shader_program *quick)
{
    const struct tuff_shader_program *compiled = atomic_load(&quick->tier_up->compiled);
    if (!compiled)
        return quick;
    if (atomic_exchange(&kernel->program, compiled) == compiled)
        return compiled;
    estimate_cost(kernel, &compiled->info);
    if (tuff_is_tracing()) {
        char name[TUFF_KERNEL_NAME_BYTES];
        tuff_kernel_get_name(kernel->table, atomic_load(&kernel->id), name);
        tuff_trace_instant("compile", "switch to compiled code", *name ? name : NULL);
    }
    return compiled;
}

void tuff_kernel_share(struct tuff_kernel_table *table, struct tuff_kernel *kernel)
{
    pthread_mutex_lock(&table->lock);
    kernel->owners++;
    pthread_mutex_unlock(&table->lock);
}

void tuff_kernel_remove(struct tuff_kernel_table *table, struct tuff_kernel *kernel)
{
    pthread_mutex_lock(&table->lock);
    if (--kernel->owners == 0) {
        atomic_store(&kernel->id, 0);
        kernel->next = table->removed;
        table->removed = kernel;
        unload_removed(table);
    }
    pthread_mutex_unlock(&table->lock);
}

void tuff_kernel_set_name(struct tuff_kernel_table *table, struct tuff_kernel *kernel,
                          const char *name)
{
    pthread_mutex_lock(&table->lock);
    tuff_copy_text(kernel->name, sizeof kernel->name, name);
    pthread_mutex_unlock(&table->lock);
}

void tuff_kernel_get_name(struct tuff_kernel_table *table, tuff_kernel_id id,
                          char name[TUFF_KERNEL_NAME_BYTES])
{
    name[0] = '\0';
    pthread_mutex_lock(&table->lock);
    if ((uint32_t)id < atomic_load(&table->count) && kernel_at(table, (uint32_t)id)->last_id == id)
        memcpy(name, kernel_at(table, (uint32_t)id)->name, TUFF_KERNEL_NAME_BYTES);
    pthread_mutex_unlock(&table->lock);
}
