/* What a barrier's masks mean to TUFF_DEBUG=sync. */
#pragma once

#include "runtime/queue/replay.h"

/* Adds one pair of scopes. A barrier counts as the sum of its parts, for all memory. */
void tuff_dependency_add(struct tuff_dependency *dependency, VkPipelineStageFlags2 source_stages,
                         VkAccessFlags2 source_access, VkPipelineStageFlags2 destination_stages,
                         VkAccessFlags2 destination_access);
