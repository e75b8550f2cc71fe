/* The TUFF_* environment variables. */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum tuff_debug_flag {
    TUFF_DEBUG_HELP = 1 << 0,
    TUFF_DEBUG_STRICT = 1 << 1,
    TUFF_DEBUG_INTERPRET = 1 << 2,
    TUFF_DEBUG_BOUNDS = 1 << 3,
    TUFF_DEBUG_SYNC = 1 << 4,
    TUFF_DEBUG_RACES = 1 << 5,
    TUFF_DEBUG_POISON = 1 << 6,
    TUFF_DEBUG_DGC = 1 << 7,
    TUFF_DEBUG_TRACE = 1 << 8,
    TUFF_DEBUG_GDB = 1 << 9,
    TUFF_DEBUG_PERF = 1 << 10,
};

enum tuff_isa_option {
    TUFF_ISA_OPTION_NATIVE,
    TUFF_ISA_OPTION_SSE4_2,
    TUFF_ISA_OPTION_AVX2,
    TUFF_ISA_OPTION_AVX512,
};

enum tuff_compile_mode {
    TUFF_COMPILE_MODE_AUTO,
    TUFF_COMPILE_MODE_FIRST,
    TUFF_COMPILE_MODE_NEVER,
};

enum tuff_order {
    TUFF_ORDER_PARALLEL,
    TUFF_ORDER_SERIAL,
    TUFF_ORDER_REVERSE,
    TUFF_ORDER_SHUFFLE,
};

struct tuff_schedule_option {
    uint32_t order; /* enum tuff_order */
    uint32_t seed;
};

enum tuff_fault {
    TUFF_FAULT_LOST_AT_SUBMIT,
    TUFF_FAULT_OOM_AT_ALLOCATION,
    TUFF_FAULT_COUNT,
};

enum {
    TUFF_MAX_THREADS = 1024,
    TUFF_DEFAULT_SUBGROUP_SIZE = 32,
};

struct tuff_options {
    uint32_t debug;   /* enum tuff_debug_flag */
    uint32_t isa;     /* enum tuff_isa_option */
    uint32_t compile; /* enum tuff_compile_mode */
    uint32_t threads; /* 0 for as many as the process may use */
    uint32_t subgroup_size;
    uint32_t cache_mebibytes;
    struct tuff_schedule_option schedule;
    uint32_t faults[TUFF_FAULT_COUNT]; /* which call fails, counting from 1; 0 for none */
    uint32_t timeout_ms;               /* 0 for none */
    uint32_t device_type;              /* a VkPhysicalDeviceType */
    uint32_t has_protected_memory;
    char hidden_names[2048];
    char skipped_passes[256];
    char trace_file[PATH_MAX];   /* empty for the default */
    char cache_folder[PATH_MAX]; /* empty when the disk cache is off */
};

/* Reads the environment. A value that makes no sense gets a warning and the default. */
void tuff_options_read(struct tuff_options *options);
