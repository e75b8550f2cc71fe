/* One queue serves the process. Its threads start when there is work and end when there is none, so
 * nobody ever joins them. */
#include "src/pipeline/background.h"

#include "runtime/base/fork.h"
#include "runtime/base/thread.h"
#include "src/pipeline/machine_code.h"

#include <stdlib.h>
#include <string.h>

struct tuff_background_compile {
    struct tuff_tier_up tier_up;
    _Atomic uint32_t references; /* the program's, the queue's, and those of pipeline caches */
    _Atomic(struct tuff_blob *) result;
    /* These three change under the lock. */
    struct tuff_list link; /* in the queue, from its request to its end */
    _Atomic bool is_running, is_abandoned;

    const struct tuff_host_limits *host; /* only good while the program can run */
    struct tuff_blob *translated;
    struct tuff_disk_cache disk;
    struct tuff_description name;
    char folder[];
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct tuff_list queue = {&queue, &queue};
static uint32_t thread_count;

TUFF_HOLD_ACROSS_FORK(lock)

void tuff_background_hold(struct tuff_background_compile *compile)
{
    atomic_fetch_add(&compile->references, 1);
}

void tuff_background_drop(struct tuff_background_compile *compile)
{
    if (atomic_fetch_sub(&compile->references, 1) > 1)
        return;
    free(compile->translated);
    free(atomic_load(&compile->result));
    free(compile);
}

const struct tuff_blob *tuff_background_result(const struct tuff_background_compile *compile)
{
    return atomic_load(&compile->result);
}

bool tuff_background_is_promising(const struct tuff_background_compile *compile)
{
    return !atomic_load(&compile->is_abandoned) || atomic_load(&compile->is_running) ||
           atomic_load(&compile->result);
}

/* Code that comes too late for its pipeline still goes to the caches. */
static struct tuff_shader_program *compile_and_load(struct tuff_background_compile *compile)
{
    struct tuff_compile_message failure;
    struct tuff_shader_program *program = NULL;
    if (!atomic_load(&compile->result))
        atomic_store(&compile->result, tuff_compile_blob(compile->translated, &compile->disk,
                                                         compile->name.text, &failure));
    const struct tuff_blob *blob = atomic_load(&compile->result);
    if (!blob || (!atomic_load(&compile->is_abandoned) &&
                  tuff_shader_load(tuff_blob_binary(blob), TUFF_TIER_COMPILED, &program,
                                   &failure) != TUFF_COMPILE_OK))
        tuff_report_compile_failure(&failure);
    return program;
}

static void run(struct tuff_background_compile *compile)
{
    struct tuff_shader_program *program = compile_and_load(compile);
    pthread_mutex_lock(&lock);
    tuff_list_remove(&compile->link);
    atomic_store(&compile->is_running, false);
    atomic_store(&compile->tier_up.is_overdue, !program);
    const bool is_wanted = !atomic_load(&compile->is_abandoned);
    if (is_wanted)
        atomic_store(&compile->tier_up.compiled, program);
    pthread_mutex_unlock(&lock);
    if (program && !is_wanted)
        tuff_shader_unload(program);
    tuff_background_drop(compile);
}

/* Returns NULL, and counts the thread as gone, when nothing is waiting. */
static struct tuff_background_compile *take_oldest(void)
{
    struct tuff_background_compile *oldest = NULL;
    pthread_mutex_lock(&lock);
    tuff_list_for_each(struct tuff_background_compile, compile, &queue)
        oldest = atomic_load(&compile->is_running) ? oldest : compile;
    if (oldest)
        atomic_store(&oldest->is_running, true);
    else
        thread_count--;
    pthread_mutex_unlock(&lock);
    return oldest;
}

static void serve_queue(void)
{
    for (struct tuff_background_compile *compile; (compile = take_oldest());)
        run(compile);
}

/* The other half of the cores goes on running shaders. */
static void request(struct tuff_tier_up *tier_up)
{
    struct tuff_background_compile *compile =
        TUFF_CONTAINER_OF(tier_up, struct tuff_background_compile, tier_up);
    tuff_background_hold(compile);
    pthread_mutex_lock(&lock);
    tuff_list_push_front(&queue, &compile->link);
    const bool needs_thread = thread_count < tuff_divide_up(compile->host->cores, 2);
    thread_count += needs_thread;
    pthread_mutex_unlock(&lock);

    /* Without a thread, the compile at least ends before the dispatch does, and so before exit. */
    static const struct tuff_task task = {"tuff-compiler", serve_queue};
    if (needs_thread && !(tuff_compiler_outlasts_exit() &&
                          tuff_thread_start_detached(&task, &compile->host->core_mask)))
        serve_queue();
}

static void release(struct tuff_tier_up *tier_up)
{
    struct tuff_background_compile *compile =
        TUFF_CONTAINER_OF(tier_up, struct tuff_background_compile, tier_up);
    pthread_mutex_lock(&lock);
    atomic_store(&compile->is_abandoned, true);
    if (compile->link.next != &compile->link && !atomic_load(&compile->is_running)) {
        tuff_list_remove(&compile->link);
        atomic_fetch_sub(&compile->references, 1);
    }
    pthread_mutex_unlock(&lock);
    const struct tuff_shader_program *program = atomic_load(&tier_up->compiled);
    if (program)
        tuff_shader_unload((struct tuff_shader_program *)program);
    tuff_background_drop(compile);
}

/* A child has none of the threads. Each shader that was waiting for one asks again when it runs. */
static void recover_from_fork(struct tuff_fork_hook *hook)
{
    thread_count = 0;
    tuff_list_for_each(struct tuff_background_compile, compile, &queue) {
        tuff_list_remove(&compile->link);
        atomic_store(&compile->is_running, false);
        atomic_store(&compile->tier_up.credit_ns, 1);
        tuff_background_drop(compile);
    }
}

__attribute__((constructor)) static void add_fork_hook(void)
{
    static struct tuff_fork_hook hook;
    tuff_fork_hook_add(&hook, recover_from_fork);
}

struct tuff_background_compile *tuff_background_attach(struct tuff_shader_program *program,
                                                       const struct tuff_instance *instance,
                                                       const struct tuff_blob *blob,
                                                       const struct tuff_description *name)
{
    const size_t folder_bytes = strlen(instance->options.cache_folder) + 1;
    struct tuff_background_compile *compile = malloc(sizeof *compile + folder_bytes);
    struct tuff_blob *translated = tuff_blob_copy(blob, tuff_blob_size(blob));
    if (!compile || !translated) {
        free(compile);
        free(translated);
        return NULL;
    }
    const uint64_t compile_ns = tuff_shader_compile_ns(tuff_blob_binary(blob));
    *compile = (struct tuff_background_compile){
        .tier_up = {.credit_ns = (int64_t)compile_ns,
                    .compile_ns = compile_ns,
                    .request = request,
                    .release = release},
        .references = 1,
        .host = &instance->physical.host,
        .translated = translated,
        .name = *name,
        .disk = tuff_disk_cache_of(instance),
    };
    tuff_list_init(&compile->link);
    compile->disk.folder = memcpy(compile->folder, compile->disk.folder, folder_bytes);
    program->tier_up = &compile->tier_up;
    return compile;
}
