/* Compiles a shader of the quick tier once that asks for it, on a thread of the process rather than
 * of a device. A compile owns all that it needs, so its pipeline and its device may go without
 * waiting for it. Any thread may call. */
#pragma once

#include "runtime/shader/tier_up.h"
#include "src/device/instance.h"
#include "src/object/report.h"
#include "src/pipeline/blob.h"

struct tuff_background_compile;

/* Gives `program` a tier_up, which holds the one reference. `blob` is what it was loaded from, and
 * `name` is for the trace. Returns NULL for lack of memory. */
struct tuff_background_compile *tuff_background_attach(struct tuff_shader_program *program,
                                                       const struct tuff_instance *instance,
                                                       const struct tuff_blob *blob,
                                                       const struct tuff_description *name);

void tuff_background_hold(struct tuff_background_compile *compile);
void tuff_background_drop(struct tuff_background_compile *compile);

/* NULL until it has been compiled, and then good for as long as the reference. */
const struct tuff_blob *tuff_background_result(const struct tuff_background_compile *compile);

/* Whether it has a result or may yet get one. */
bool tuff_background_is_promising(const struct tuff_background_compile *compile);
