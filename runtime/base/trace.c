/* Appends events by overwriting the file's closing bracket. */
#include "runtime/base/trace.h"

#include "runtime/base/fork.h"
#include "runtime/base/host.h"
#include "runtime/base/log.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    FORMAT_VERSION = 1,
    MAX_TEXT_BYTES = 256,
    MAX_EVENT_BYTES = 4096, /* two texts, escaped at six bytes for one, and the rest */
    KNOWN_THREADS = 64,
};

static const char ENDING[] = "\n]\n";

_Atomic uint32_t tuff_trace_users;

static struct {
    pthread_mutex_t lock;
    int file;
    off_t end; /* where the ending starts */
    bool is_broken;
    pid_t named_threads[KNOWN_THREADS];
} trace = {.lock = PTHREAD_MUTEX_INITIALIZER};

TUFF_HOLD_ACROSS_FORK(trace.lock)

/* The file is the parent's, and both would write at the same place. */
static void stop_writing(void)
{
    trace.is_broken = true;
}

__attribute__((constructor)) static void stop_after_fork(void)
{
    pthread_atfork(NULL, NULL, stop_writing);
}

struct event {
    char text[MAX_EVENT_BYTES];
    size_t length;
};

static TUFF_PRINTF(2) void append(struct event *event, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    event->length += vsnprintf(event->text + event->length, sizeof event->text - event->length,
                               format, arguments);
    va_end(arguments);
}

/* The length of the well-formed UTF-8 character that starts the text, or 0. */
static size_t character_length(const unsigned char *text)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const size_t length = __builtin_clz(~((uint32_t)text[0] << 24));
    if (length < 2 || length > 4)
        return length == 0;
    uint32_t point = text[0] & 0x7f >> length;
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        point = point << 6 | (text[i] & 0x3f);
    }
    return point >= least[length] && point <= 0x10ffff && point >> 11 != 0xd800 >> 11 ? length : 0;
}

static void append_string(struct event *event, const char *text)
{
    const unsigned char *at = (const unsigned char *)text, *start = at;
    append(event, "\"");
    for (size_t length; *at && at - start < MAX_TEXT_BYTES; at += length ? length : 1) {
        length = character_length(at);
        if (!length || *at < ' ' || *at == '"' || *at == '\\')
            append(event, "\\u%04x", length ? *at : 0xfffd);
        else
            append(event, "%.*s", (int)length, (const char *)at);
    }
    append(event, "\"");
}

static void begin_event(struct event *event, char phase, const char *name)
{
    event->length = 0;
    append(event, ",\n{\"ph\":\"%c\",\"pid\":%d,\"tid\":%d,\"name\":", phase, getpid(), gettid());
    append_string(event, name);
}

/* Without floats, which would follow the application's locale. */
static void append_microseconds(struct event *event, const char *key, uint64_t nanoseconds)
{
    append(event, ",\"%s\":%" PRIu64 ".%03u", key, nanoseconds / 1000,
           (unsigned)(nanoseconds % 1000));
}

static void write_event(struct event *event)
{
    append(event, "%s", ENDING);
    if (pwrite(trace.file, event->text, event->length, trace.end) == (ssize_t)event->length) {
        trace.end += (off_t)(event->length - strlen(ENDING));
        return;
    }
    trace.is_broken = true;
    const bool is_whole = pwrite(trace.file, ENDING, strlen(ENDING), trace.end) > 0 &&
                          ftruncate(trace.file, trace.end + (off_t)strlen(ENDING)) == 0;
    tuff_log("TUFF_DEBUG=trace: the file cannot be written, so the trace %s.",
             is_whole ? "ends here" : "is lost");
}

static void name_thread(void)
{
    pid_t *known = &trace.named_threads[gettid() % KNOWN_THREADS];
    char name[16] = "";
    if (*known == gettid() || pthread_getname_np(pthread_self(), name, sizeof name) != 0)
        return;
    *known = gettid();
    struct event event;
    begin_event(&event, 'M', "thread_name");
    append(&event, ",\"args\":{\"name\":");
    append_string(&event, name);
    append(&event, "}}");
    write_event(&event);
}

static void finish_event(struct event *event, const char *category, const char *detail)
{
    append(event, ",\"cat\":\"%s\"", category);
    if (detail) {
        append(event, ",\"args\":{\"detail\":");
        append_string(event, detail);
        append(event, "}");
    }
    append(event, "}");
    pthread_mutex_lock(&trace.lock);
    if (tuff_is_tracing() && !trace.is_broken)
        name_thread();
    if (tuff_is_tracing() && !trace.is_broken)
        write_event(event);
    pthread_mutex_unlock(&trace.lock);
}

void tuff_trace_span(const char *category, const char *name, const char *detail, uint64_t start)
{
    const uint64_t now = tuff_now();
    struct event event;
    begin_event(&event, 'X', name);
    append_microseconds(&event, "ts", start);
    append_microseconds(&event, "dur", now - start);
    finish_event(&event, category, detail);
}

void tuff_trace_instant(const char *category, const char *name, const char *detail)
{
    struct event event;
    begin_event(&event, 'i', name);
    append_microseconds(&event, "ts", tuff_now());
    finish_event(&event, category, detail);
}

/* A later instance of the same process adds to the file, which says whose it is. */
static bool start_or_continue(void)
{
    struct event header = {.length = 0};
    append(&header,
           "[\n{\"ph\":\"M\",\"pid\":%d,\"name\":\"tuff_trace\",\"args\":{\"version\":%d}}",
           getpid(), FORMAT_VERSION);
    char found[sizeof header.text];
    trace.is_broken = false;
    trace.end = lseek(trace.file, 0, SEEK_END) - (off_t)strlen(ENDING);
    if (pread(trace.file, found, header.length, 0) == (ssize_t)header.length &&
        memcmp(found, header.text, header.length) == 0)
        return true;
    if (ftruncate(trace.file, 0) != 0)
        return false;
    trace.end = 0;
    memset(trace.named_threads, 0, sizeof trace.named_threads);
    write_event(&header);
    return true;
}

static bool open_file(const char *path)
{
    char usual[64];
    snprintf(usual, sizeof usual, "tuff-trace-%d.json", getpid());
    path = *path ? path : usual;
    trace.file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (trace.file >= 0 && start_or_continue()) {
        tuff_log("TUFF_DEBUG=trace: writing to %s", path);
        return true;
    }
    tuff_log("TUFF_DEBUG=trace: cannot write to %s: %s.", path, strerrordesc_np(errno));
    if (trace.file >= 0)
        close(trace.file);
    return false;
}

bool tuff_trace_open(const char *path)
{
    pthread_mutex_lock(&trace.lock);
    const bool is_open = tuff_is_tracing() || open_file(path);
    tuff_trace_users += is_open;
    pthread_mutex_unlock(&trace.lock);
    return is_open;
}

void tuff_trace_close(void)
{
    pthread_mutex_lock(&trace.lock);
    if (--tuff_trace_users == 0)
        close(trace.file);
    pthread_mutex_unlock(&trace.lock);
}
