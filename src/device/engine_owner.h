#pragma once

#include "runtime/work/engine.h"

/* For an engine that is a member of a struct tuff_device. */
extern const struct tuff_engine_owner tuff_device_as_owner;
