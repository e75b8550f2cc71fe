/* The door through which shaders reach the image code. */
#pragma once

#include "runtime/image/request.h"

/* Field f of lane i is words[f * lanes + i]. Any thread may call. */
void tuff_image_serve(uint32_t *words, uint32_t lanes);
