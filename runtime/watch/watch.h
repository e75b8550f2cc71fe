/* The debugging switches that act while commands run. With any of them, a queue's replay hands each
 * command and dispatch to a watcher; with none, all that they cost is a test for it. */
#pragma once

#include "runtime/queue/replay.h"

/* The sites that shaders must be compiled with under these options, as enum tuff_site_filter. */
uint8_t tuff_watch_sites(const struct tuff_options *options);

/* Comes after the parts whose work it watches. */
extern const struct tuff_replay_part tuff_watch_part;
