/* The shaders, and the state that the pipelines have in common. */
#pragma once

#include "tools/demo_draws/renderer.h"

/* How the materials read a mesh. */
extern const VkPipelineVertexInputStateCreateInfo mesh_input;

/* Makes the renderer's layouts, pipelines and stages. */
void pipelines_create(struct renderer *renderer);
void pipelines_destroy(const struct renderer *renderer);

/* `next` joins the create-info's chain. */
VkPipeline pipelines_create_material(const struct renderer *renderer, enum material material,
                                     VkPipelineCreateFlags flags, const void *next);
