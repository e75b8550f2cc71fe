/* How a shader's bindings map to descriptor heaps. */
#pragma once

#include "shader_compiler/interface/heap_mapping.h"

#include <vulkan/vulkan_core.h>

/* A mapping that only ray tracing can use matches no resource. */
struct tuff_heap_mapping
tuff_heap_mapping_translate(const VkDescriptorSetAndBindingMappingEXT *source);
