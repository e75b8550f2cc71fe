/* The values that an application attaches to objects. */
#pragma once

#include "src/device/object.h"

void tuff_private_values_free(struct tuff_object *object);
