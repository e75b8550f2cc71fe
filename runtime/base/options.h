/* The TUFF_* environment variables. */
#pragma once

#include <limits.h>
#include <stdint.h>

enum tuff_debug_flag {
    TUFF_DEBUG_HELP = 1 << 0,
    TUFF_DEBUG_STRICT = 1 << 1,
    TUFF_DEBUG_INTERPRET = 1 << 2,
};

enum tuff_isa_option {
    TUFF_ISA_OPTION_NATIVE,
    TUFF_ISA_OPTION_SSE4_2,
    TUFF_ISA_OPTION_AVX2,
    TUFF_ISA_OPTION_AVX512,
};

enum {
    TUFF_MAX_THREADS = 1024,
};

struct tuff_options {
    uint32_t debug;   /* enum tuff_debug_flag */
    uint32_t isa;     /* enum tuff_isa_option */
    uint32_t threads; /* 0 for as many as the process may use */
    uint32_t subgroup_size;
    uint32_t cache_mebibytes;
    char skipped_passes[256];
    char cache_folder[PATH_MAX]; /* empty when the disk cache is off */
};

/* Reads the environment. A value that makes no sense gets a warning and the default. */
void tuff_options_read(struct tuff_options *options);
