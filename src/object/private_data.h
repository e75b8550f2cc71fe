/* The values that an application attaches to objects. */
#pragma once

#include "src/object/registry.h"

/* Fails for lack of memory. */
bool tuff_private_value_set(struct tuff_object *object, uint64_t slot_number, uint64_t value);
/* 0 if none was set. */
uint64_t tuff_private_value_get(struct tuff_object *object, uint64_t slot_number);

void tuff_private_values_free(struct tuff_object *object);
