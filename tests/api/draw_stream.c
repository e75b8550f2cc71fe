/* Makes the layout and the buffers of a stream, and interprets it as the specification does. */
#include "tests/api/draw_stream.h"

#include "tests/api/probe.h"

#define AT(member) offsetof(struct draw_sequence, member)
#define NV(name) VK_INDIRECT_COMMANDS_TOKEN_TYPE_##name##_NV
#define EXT(name) VK_INDIRECT_COMMANDS_TOKEN_TYPE_##name##_EXT

/* By the logarithm of their size. */
static const VkIndexType INDEX_TYPES[] = {VK_INDEX_TYPE_UINT8, VK_INDEX_TYPE_UINT16,
                                          VK_INDEX_TYPE_UINT32};
static const uint32_t DXGI_FORMATS[] = {62, 57, 42};

/* NV's second stream is the same buffer from here on. */
static const uint32_t SECOND_STREAM = AT(shift);

static VkIndirectCommandsLayoutTokenNV nv_token(const struct draw_stream *stream,
                                                VkIndirectCommandsTokenTypeNV type, uint32_t offset)
{
    const bool is_second = offset >= SECOND_STREAM;
    return (VkIndirectCommandsLayoutTokenNV){
        VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_NV,
        .tokenType = type,
        .stream = is_second,
        .offset = offset - is_second * SECOND_STREAM,
        .vertexBindingUnit = offset == AT(vertices[1]),
        .vertexDynamicStride = stream->options.has_strides,
        .pushconstantPipelineLayout = stream->scene->state.layout,
        .pushconstantShaderStageFlags = GPU_DRAW_STAGES,
        .pushconstantSize = sizeof stream->sequences->shift,
        .indirectStateFlags = VK_INDIRECT_STATE_FLAG_FRONTFACE_BIT_NV,
        .indexTypeCount = stream->options.renames_types ? COUNT_OF(INDEX_TYPES) : 0,
        .pIndexTypes = INDEX_TYPES,
        .pIndexTypeValues = DXGI_FORMATS,
    };
}

/* Returns the size of the preprocess buffer, as does the next. */
static VkDeviceSize create_nv_layout(struct draw_stream *stream)
{
    const struct stream_options *o = &stream->options;
    VkIndirectCommandsLayoutTokenNV tokens[8], *next = tokens;
    if (o->chooses)
        *next++ = nv_token(stream, NV(SHADER_GROUP), AT(choices));
    if (o->pushes)
        *next++ = nv_token(stream, NV(PUSH_CONSTANT), AT(shift));
    for (uint32_t i = 2; i--;)
        if (o->binding_mask >> i & 1)
            *next++ = nv_token(stream, NV(VERTEX_BUFFER), AT(vertices[i]));
    if (o->binds_indices)
        *next++ = nv_token(stream, NV(INDEX_BUFFER), AT(indices));
    if (o->flips)
        *next++ = nv_token(stream, NV(STATE_FLAGS), AT(flags));
    *next++ = nv_token(stream, o->is_indexed ? NV(DRAW_INDEXED) : NV(DRAW), AT(draw));
    const VkIndirectCommandsLayoutCreateInfoNV info = {
        VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_NV,
        .flags = o->is_preprocessed * EXPLICIT_PREPROCESS |
                 o->is_shuffled * VK_INDIRECT_COMMANDS_LAYOUT_USAGE_INDEXED_SEQUENCES_BIT_NV,
        .pipelineBindPoint = VK_PIPELINE_BIND_POINT_GRAPHICS,
        .tokenCount = next - tokens,
        .pTokens = tokens,
        .streamCount = 2,
        .pStreamStrides = (uint32_t[]){sizeof *stream->sequences, sizeof *stream->sequences},
    };
    assert_success(EXTENSION(gpu, vkCreateIndirectCommandsLayoutNV)(gpu->device, &info, NULL,
                                                                    &stream->nv_layout));
    gpu_own(gpu, VK_OBJECT_TYPE_INDIRECT_COMMANDS_LAYOUT_NV, stream->nv_layout);

    const VkGeneratedCommandsMemoryRequirementsInfoNV query = {
        VK_STRUCTURE_TYPE_GENERATED_COMMANDS_MEMORY_REQUIREMENTS_INFO_NV,
        NULL,
        VK_PIPELINE_BIND_POINT_GRAPHICS,
        stream->scene->chosen[0],
        stream->nv_layout,
        o->count};
    VkMemoryRequirements2 requirements = {VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
    EXTENSION(gpu, vkGetGeneratedCommandsMemoryRequirementsNV)(gpu->device, &query, &requirements);
    return requirements.memoryRequirements.size;
}

static VkIndirectExecutionSetEXT execution_set(const struct draw_stream *stream)
{
    return !stream->options.chooses              ? VK_NULL_HANDLE
           : stream->options.keeps_vertex_shader ? stream->scene->fragment_set
                                                 : stream->scene->set;
}

/* What EXT wants chained where no token chooses the shaders. */
struct bound_code {
    VkGeneratedCommandsPipelineInfoEXT pipeline;
    VkGeneratedCommandsShaderInfoEXT shaders;
};

static void *chain_bound_code(const struct draw_stream *stream, struct bound_code *code)
{
    const struct scene *scene = stream->scene;
    *code = (struct bound_code){
        {VK_STRUCTURE_TYPE_GENERATED_COMMANDS_PIPELINE_INFO_EXT, NULL, scene->chosen[0]},
        {VK_STRUCTURE_TYPE_GENERATED_COMMANDS_SHADER_INFO_EXT, NULL, 2, scene->shaders[0]}};
    return stream->options.chooses      ? NULL
           : scene->form == EXT_SHADERS ? (void *)&code->shaders
                                        : &code->pipeline;
}

static VkDeviceSize create_ext_layout(struct draw_stream *stream)
{
    static const VkIndirectCommandsTokenTypeEXT actions[2][2] = {
        {EXT(DRAW), EXT(DRAW_INDEXED)}, {EXT(DRAW_COUNT), EXT(DRAW_INDEXED_COUNT)}};
    static const VkIndirectCommandsVertexBufferTokenEXT bindings[] = {{0}, {1}};
    static const VkIndirectCommandsPushConstantTokenEXT
        shift = {{GPU_DRAW_STAGES, 0, sizeof stream->sequences->shift}},
        number = {{GPU_DRAW_STAGES, offsetof(struct scene_constants, number), sizeof(uint32_t)}};
    const struct stream_options *o = &stream->options;
    const VkIndirectCommandsExecutionSetTokenEXT set = {
        stream->scene->form == EXT_SHADERS ? VK_INDIRECT_EXECUTION_SET_INFO_TYPE_SHADER_OBJECTS_EXT
                                           : VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT,
        o->keeps_vertex_shader ? VK_SHADER_STAGE_FRAGMENT_BIT : GPU_DRAW_STAGES};
    const VkIndirectCommandsIndexBufferTokenEXT mode = {
        o->renames_types ? VK_INDIRECT_COMMANDS_INPUT_MODE_DXGI_INDEX_BUFFER_EXT
                         : VK_INDIRECT_COMMANDS_INPUT_MODE_VULKAN_INDEX_BUFFER_EXT};
    VkIndirectCommandsLayoutTokenEXT tokens[8], *next = tokens;
    if (o->chooses)
        *next++ =
            generated_ext_token(EXT(EXECUTION_SET), AT(choices[o->keeps_vertex_shader]), &set);
    if (o->binds_indices)
        *next++ = generated_ext_token(EXT(INDEX_BUFFER), AT(indices), &mode);
    for (uint32_t i = 0; i < 2; i++)
        if (o->binding_mask >> i & 1)
            *next++ = generated_ext_token(EXT(VERTEX_BUFFER), AT(vertices[i]), &bindings[i]);
    if (o->pushes)
        *next++ = generated_ext_token(EXT(PUSH_CONSTANT), AT(shift), &shift);
    if (o->numbers)
        *next++ = generated_ext_token(EXT(SEQUENCE_INDEX), AT(unread), &number);
    *next++ = generated_ext_token(actions[o->is_counted][o->is_indexed], AT(draw), NULL);
    const VkIndirectCommandsLayoutCreateInfoEXT info = {
        VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_EXT,
        .flags = o->is_preprocessed * EXPLICIT_PREPROCESS,
        .shaderStages = GPU_DRAW_STAGES,
        .indirectStride = sizeof *stream->sequences,
        .pipelineLayout = stream->scene->state.layout,
        .tokenCount = next - tokens,
        .pTokens = tokens,
    };
    assert_success(EXTENSION(gpu, vkCreateIndirectCommandsLayoutEXT)(gpu->device, &info, NULL,
                                                                     &stream->ext_layout));
    gpu_own(gpu, VK_OBJECT_TYPE_INDIRECT_COMMANDS_LAYOUT_EXT, stream->ext_layout);

    struct bound_code code;
    const VkGeneratedCommandsMemoryRequirementsInfoEXT query = {
        VK_STRUCTURE_TYPE_GENERATED_COMMANDS_MEMORY_REQUIREMENTS_INFO_EXT,
        chain_bound_code(stream, &code),
        execution_set(stream),
        stream->ext_layout,
        o->count,
        o->max_draw_count};
    VkMemoryRequirements2 requirements = {VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
    EXTENSION(gpu, vkGetGeneratedCommandsMemoryRequirementsEXT)(gpu->device, &query, &requirements);
    return requirements.memoryRequirements.size;
}

/* One buffer in eight is too short for its draw, which then reads zeros. */
static uint32_t random_size(uint32_t rest, uint32_t element)
{
    return random_below(8) ? rest : element * (1 + random_below(8));
}

static void fill_sequence(const struct draw_stream *stream, struct draw_sequence *sequence)
{
    const struct scene *scene = stream->scene;
    for (uint32_t i = 0; i < 2; i++) {
        const uint32_t material = random_below(MATERIAL_COUNT), size = sizeof(struct scene_vertex),
                       offset = size * random_below(SCENE_VERTICES / 3);
        sequence->choices[i] = scene->form == EXT_SHADERS ? 2 * material + i : material;
        sequence->vertices[i].bufferAddress = scene->vertices.address + offset;
        sequence->vertices[i].size = random_size(scene->vertices.size - offset, size);
        sequence->vertices[i].stride = size * (1 + random_below(3));
        sequence->shift[i] = random_between(-0.5f, 0.5f);
    }
    const uint32_t shift = random_below(3), offset = random_below(SCENE_INDICES / 2) << shift;
    sequence->indices = (VkBindIndexBufferIndirectCommandEXT){
        scene->indices[shift].address + offset,
        random_size(scene->indices[shift].size - offset, 1 << shift),
        stream->options.renames_types ? DXGI_FORMATS[shift] : INDEX_TYPES[shift]};
    sequence->unread = sequence->flags = random_below(256);
    sequence->indexed = scene_random_draw();
    if (!stream->options.is_counted)
        return;
    sequence->counted.bufferAddress =
        scene->records.address + random_below(8) * sizeof sequence->indexed;
    sequence->counted.stride = (1 + random_below(2)) * sizeof sequence->indexed;
    sequence->counted.commandCount = random_below(5);
}

void stream_init(struct draw_stream *stream, const struct scene *scene,
                 struct stream_options options)
{
    *stream = (struct draw_stream){
        scene,
        options,
        .buffer = gpu_buffer(gpu, options.count * sizeof *stream->sequences),
        .count = gpu_buffer_of(gpu, &options.count, sizeof options.count),
        .order = gpu_buffer(gpu, options.count * sizeof(uint32_t)),
    };
    stream->sequences = stream->buffer.data;
    for (uint32_t i = 0; i < options.count; i++) {
        stream->order.words[i] = i;
        fill_sequence(stream, &stream->sequences[i]);
    }
    const VkBufferUsageFlags2CreateInfo usage = {
        VK_STRUCTURE_TYPE_BUFFER_USAGE_FLAGS_2_CREATE_INFO,
        .usage = VK_BUFFER_USAGE_2_PREPROCESS_BUFFER_BIT_EXT |
                 VK_BUFFER_USAGE_2_INDIRECT_BUFFER_BIT |
                 VK_BUFFER_USAGE_2_SHADER_DEVICE_ADDRESS_BIT,
    };
    stream->preprocess = gpu_buffer_with(
        gpu, scene->form == NV_GROUPS ? create_nv_layout(stream) : create_ext_layout(stream), 0,
        &usage);
}

static void record_nv(const struct draw_stream *stream, VkCommandBuffer commands, bool executes)
{
    const struct stream_options *o = &stream->options;
    const VkGeneratedCommandsInfoNV info = {
        VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_NV,
        .pipelineBindPoint = VK_PIPELINE_BIND_POINT_GRAPHICS,
        .pipeline = stream->scene->chosen[0],
        .indirectCommandsLayout = stream->nv_layout,
        .streamCount = 2,
        .pStreams = (VkIndirectCommandsStreamNV[]){{stream->buffer.handle},
                                                   {stream->buffer.handle, SECOND_STREAM}},
        .sequencesCount = o->count,
        .preprocessBuffer = stream->preprocess.handle,
        .preprocessSize = stream->preprocess.size,
        .sequencesCountBuffer = o->has_count_buffer ? stream->count.handle : VK_NULL_HANDLE,
        .sequencesIndexBuffer = o->is_shuffled ? stream->order.handle : VK_NULL_HANDLE,
    };
    if (executes)
        EXTENSION(gpu, vkCmdExecuteGeneratedCommandsNV)(commands, o->is_preprocessed, &info);
    else
        EXTENSION(gpu, vkCmdPreprocessGeneratedCommandsNV)(commands, &info);
}

/* It preprocesses if there is a state command buffer. */
static void record_ext(const struct draw_stream *stream, VkCommandBuffer commands,
                       VkCommandBuffer state)
{
    const struct stream_options *o = &stream->options;
    struct bound_code code;
    const VkGeneratedCommandsInfoEXT info = {
        VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_EXT,
        .pNext = chain_bound_code(stream, &code),
        .shaderStages = GPU_DRAW_STAGES,
        .indirectExecutionSet = execution_set(stream),
        .indirectCommandsLayout = stream->ext_layout,
        .indirectAddress = stream->buffer.address,
        .indirectAddressSize = stream->buffer.size,
        .preprocessAddress = stream->preprocess.address,
        .preprocessSize = stream->preprocess.size,
        .maxSequenceCount = o->count,
        .sequenceCountAddress = o->has_count_buffer ? stream->count.address : 0,
        .maxDrawCount = o->max_draw_count,
    };
    if (state)
        EXTENSION(gpu, vkCmdPreprocessGeneratedCommandsEXT)(commands, &info, state);
    else
        EXTENSION(gpu, vkCmdExecuteGeneratedCommandsEXT)(commands, o->is_preprocessed, &info);
}

void stream_preprocess(const struct draw_stream *stream, VkCommandBuffer commands)
{
    if (!stream->options.is_preprocessed)
        return;
    if (stream->scene->form == NV_GROUPS) {
        record_nv(stream, commands, false);
    } else {
        VkCommandBuffer state = gpu_begin(gpu);
        scene_begin(stream->scene, state);
        record_ext(stream, commands, state);
        vkFreeCommandBuffers(gpu->device, gpu->pools[GPU_COMPUTE], 1, &state);
    }
    gpu_barrier(commands);
}

void stream_execute(const struct draw_stream *stream, VkCommandBuffer commands)
{
    if (stream->scene->form == NV_GROUPS)
        record_nv(stream, commands, true);
    else
        record_ext(stream, commands, VK_NULL_HANDLE);
}

VkResult stream_run(const struct draw_stream *stream)
{
    VkCommandBuffer commands = gpu_begin(gpu);
    stream_preprocess(stream, commands);
    scene_begin(stream->scene, commands);
    stream_execute(stream, commands);
    vkCmdEndRendering(commands);
    return gpu_try_finish(gpu, commands);
}

/* Returns the material of the vertex input. */
static uint32_t bind_code(const struct draw_stream *stream, const struct draw_sequence *sequence,
                          VkCommandBuffer commands)
{
    const struct scene *scene = stream->scene;
    const struct stream_options *o = &stream->options;
    const uint32_t first = o->chooses && !o->keeps_vertex_shader ? sequence->choices[0] : 0,
                   second = o->chooses ? sequence->choices[1] : 0;
    if (scene->form == EXT_SHADERS)
        scene_bind_shaders(commands, scene->shaders[first / 2 % MATERIAL_COUNT][0],
                           scene->shaders[second / 2 % MATERIAL_COUNT][1]);
    else
        gpu_bind_graphics(commands, scene->plain[first], NULL);
    vkCmdSetFrontFace(commands, o->flips && sequence->flags & 1 ? VK_FRONT_FACE_CLOCKWISE
                                                                : VK_FRONT_FACE_COUNTER_CLOCKWISE);
    return first;
}

static void bind_buffers(const struct draw_stream *stream, const struct draw_sequence *sequence,
                         uint32_t material, VkCommandBuffer commands)
{
    const struct scene *scene = stream->scene;
    const struct stream_options *o = &stream->options;
    for (uint32_t i = 0; i < 2; i++) {
        const VkBindVertexBufferIndirectCommandEXT *token = &sequence->vertices[i];
        const bool is_bound = o->binding_mask >> i & 1,
                   has_stride = is_bound && (scene->form != NV_GROUPS || o->has_strides);
        vkCmdBindVertexBuffers2(
            commands, i, 1, &scene->vertices.handle,
            &(VkDeviceSize){is_bound ? token->bufferAddress - scene->vertices.address : 0},
            &(VkDeviceSize){is_bound ? token->size : scene->vertices.size},
            &(VkDeviceSize){has_stride ? token->stride : scene_stride(scene, material)});
    }
    for (uint32_t shift = 0; o->binds_indices && shift < COUNT_OF(INDEX_TYPES); shift++) {
        const VkDeviceSize offset = sequence->indices.bufferAddress - scene->indices[shift].address;
        if (offset < scene->indices[shift].size)
            EXTENSION(gpu, vkCmdBindIndexBuffer2KHR)(commands, scene->indices[shift].handle, offset,
                                                     sequence->indices.size, INDEX_TYPES[shift]);
    }
}

static void draw(const struct draw_stream *stream, const struct draw_sequence *sequence,
                 VkCommandBuffer commands)
{
    const struct stream_options *o = &stream->options;
    const struct gpu_buffer *records = &stream->scene->records;
    const VkDrawIndirectCountIndirectCommandEXT *c = &sequence->counted;
    const VkDrawIndexedIndirectCommand *i = &sequence->indexed;
    const VkDrawIndirectCommand *d = &sequence->draw;
    if (o->is_counted)
        (o->is_indexed ? vkCmdDrawIndexedIndirect : vkCmdDrawIndirect)(
            commands, records->handle, c->bufferAddress - records->address,
            c->commandCount < o->max_draw_count ? c->commandCount : o->max_draw_count, c->stride);
    else if (o->is_indexed)
        vkCmdDrawIndexed(commands, i->indexCount, i->instanceCount, i->firstIndex, i->vertexOffset,
                         i->firstInstance);
    else
        vkCmdDraw(commands, d->vertexCount, d->instanceCount, d->firstVertex, d->firstInstance);
}

void stream_record_directly(const struct draw_stream *stream, VkCommandBuffer commands)
{
    const struct stream_options *o = &stream->options;
    VkPipelineLayout layout = stream->scene->state.layout;
    for (uint32_t i = 0; i < o->count && (!o->has_count_buffer || i < *stream->count.words); i++) {
        const struct draw_sequence *sequence =
            &stream->sequences[o->is_shuffled ? stream->order.words[i] : i];
        bind_buffers(stream, sequence, bind_code(stream, sequence, commands), commands);
        if (o->pushes)
            vkCmdPushConstants(commands, layout, GPU_DRAW_STAGES, 0, sizeof sequence->shift,
                               sequence->shift);
        if (o->numbers)
            vkCmdPushConstants(commands, layout, GPU_DRAW_STAGES,
                               offsetof(struct scene_constants, number), sizeof i, &i);
        draw(stream, sequence, commands);
    }
}
