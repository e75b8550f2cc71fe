/* Prints docs/support.md from the tables that the driver itself answers queries with. */
#include "runtime/graphics/rendering.h"
#include "runtime/graphics/vertex_layout.h"
#include "runtime/image/layout.h"
#include "src/device/physical_device.h"
#include "src/image/format_support.h"

#include <stdio.h>
#include <string.h>

enum {
    LINE_WIDTH = 100,
};

static const char introduction[] =
    "# What Tuff supports\n\n"
    "<!-- Do not edit. Run: build/tuff-support-page > docs/support.md -->\n\n"
    "Tuff is a Vulkan %u.%u device with graphics, compute and transfer queues. This page is "
    "generated from\n"
    "the driver's own tables, and a test keeps it current.\n\n"
    "## Not supported\n\n"
    "- Mesh shaders, ray tracing, video and sparse resources.\n"
    "- Sharing memory, fences or semaphores through file descriptors. Host pointers can be "
    "imported.\n"
    "- Shading rates for each primitive or from an attachment.\n"
    "- Conservative rasterization, cubic filtering and explicit chroma "
    "reconstruction.\n"
    "- Every format that is not listed below.\n"
    "- A combined image sampler as one of a mutable descriptor's types.\n"
    "- Conformance: Tuff has no driver id and reports conformance version 0.\n\n"
    "These features, of Vulkan %u.%u and of the extensions below, are off:\n\n";

static const struct {
    const char *title;
    bool of_buffers;
    VkFormatFeatureFlags2 features; /* any one will do */
} columns[] = {
    {"sampled", false, VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT},
    {"linear filter", false, VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT},
    {"depth compare", false, VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_DEPTH_COMPARISON_BIT},
    {"YCbCr", false, VK_FORMAT_FEATURE_2_MIDPOINT_CHROMA_SAMPLES_BIT},
    {"uniform texel buffer", true, VK_FORMAT_FEATURE_2_UNIFORM_TEXEL_BUFFER_BIT},
    {"storage image and texel buffer", false, VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT},
    {"atomics", false, VK_FORMAT_FEATURE_2_STORAGE_IMAGE_ATOMIC_BIT},
    {"attachment", false,
     VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT | VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT},
    {"blend", false, VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BLEND_BIT},
    {"vertex buffer", true, VK_FORMAT_FEATURE_2_VERTEX_BUFFER_BIT},
};

/* A paragraph of names, wrapped. */
struct list {
    size_t column;
};

static void list_add(struct list *list, const char *name)
{
    const size_t width = strlen(name) + strlen(", ``");
    const bool wraps = list->column + width >= LINE_WIDTH;
    printf("%s`%s`", list->column == 0 ? "" : wraps ? ",\n" : ", ", name);
    list->column = (wraps ? 0 : list->column) + width;
}

static bool is_set(const struct tuff_features *features, const struct tuff_member *member)
{
    return ((const VkBool32 *)features)[member->flat_offset / sizeof(VkBool32)];
}

/* Several structures may name one feature. */
static void print_features(const struct tuff_features *features, bool is_supported)
{
    bool is_listed[sizeof(struct tuff_features)] = {0};
    struct list list = {0};
    for (const struct tuff_structure *each = tuff_feature_structures; each->member_count; each++) {
        for (const struct tuff_member *member = each->members;
             member < each->members + each->member_count; member++) {
            if (is_set(features, member) == is_supported && !is_listed[member->flat_offset])
                list_add(&list, member->name);
            is_listed[member->flat_offset] = true;
        }
    }
    puts(".");
}

static void print_extensions(bool of_instance)
{
    struct list list = {0};
    for (size_t i = 0; i < TUFF_EXTENSION_COUNT; i++) {
        if (tuff_extensions[i].is_instance == of_instance)
            list_add(&list, tuff_extensions[i].name);
    }
    puts(".");
}

/* Bit i is column i. */
static uint32_t uses_of(const struct tuff_format *format)
{
    uint32_t uses = 0;
    for (size_t i = 0; i < TUFF_COUNT_OF(columns); i++) {
        if ((columns[i].of_buffers ? tuff_buffer_features(format->vulkan)
                                   : tuff_image_features(format)) &
            columns[i].features)
            uses |= 1U << i;
    }
    return uses;
}

static void print_format_row(size_t first, bool *is_listed)
{
    const uint32_t uses = uses_of(&tuff_formats[first]);
    printf("|");
    for (size_t i = first; i < TUFF_COUNT_OF(tuff_formats); i++) {
        if (tuff_formats[i].name && uses_of(&tuff_formats[i]) == uses) {
            printf("%s `%s`", i == first ? "" : ",", tuff_formats[i].name);
            is_listed[i] = true;
        }
    }
    for (size_t i = 0; i < TUFF_COUNT_OF(columns); i++)
        printf(" | %s", uses >> i & 1 ? "yes" : "no");
    puts(" |");
}

static void print_formats(void)
{
    printf("\n## Formats\n\n"
           "Each can be copied, by a command or on the host, and has the same features in both "
           "tilings.\n"
           "Storage works with and without a format in the shader. An attachment has 1, 2, 4 or 8 "
           "samples.\n"
           "The other formats of 64-bit channels are for vertex buffers alone.\n\n| formats");
    for (size_t i = 0; i < TUFF_COUNT_OF(columns); i++)
        printf(" | %s", columns[i].title);
    printf(" |\n|");
    for (size_t i = 0; i <= TUFF_COUNT_OF(columns); i++)
        printf(" --- |");
    puts("");
    bool is_listed[TUFF_COUNT_OF(tuff_formats)] = {0};
    for (size_t i = 0; i < TUFF_COUNT_OF(tuff_formats); i++) {
        if (tuff_formats[i].name && !is_listed[i])
            print_format_row(i, is_listed);
    }
}

static void print_limits(void)
{
    static const struct {
        const char *name;
        unsigned long long value;
    } limits[] = {
        {"invocations in a workgroup", TUFF_MAX_WORKGROUP_INVOCATIONS},
        {"smallest subgroup", TUFF_MIN_SUBGROUP_SIZE},
        {"largest subgroup", TUFF_MAX_SUBGROUP_SIZE},
        {"bytes of shared memory", TUFF_MAX_SHARED_BYTES},
        {"bytes of one private variable of an invocation", TUFF_MAX_PRIVATE_VARIABLE_BYTES},
        {"bytes of push constants or push data", TUFF_MAX_PUSH_CONSTANT_BYTES},
        {"bound descriptor sets", TUFF_MAX_DESCRIPTOR_SETS},
        {"descriptors of one kind", TUFF_MAX_DESCRIPTORS},
        {"bytes of a descriptor buffer or heap", TUFF_MAX_DESCRIPTOR_RANGE},
        {"side of a 1-D, 2-D or cube image", TUFF_MAX_IMAGE_SIDE},
        {"side of a 3-D image", TUFF_MAX_VOLUME_SIDE},
        {"layers of an image, unless it is YCbCr", TUFF_MAX_IMAGE_LAYERS},
        {"bytes of an image", TUFF_MAX_IMAGE_BYTES},
        {"texels of a texel buffer", TUFF_MAX_BUFFER_TEXELS},
        {"anisotropy", TUFF_MAX_ANISOTROPY},
        {"side of a framebuffer", TUFF_MAX_FRAMEBUFFER_SIDE},
        {"layers of a framebuffer", TUFF_MAX_FRAMEBUFFER_LAYERS},
        {"views of a multiview pass", TUFF_MAX_VIEWS},
        {"colour attachments", TUFF_MAX_COLOR_ATTACHMENTS},
        {"viewports", TUFF_MAX_VIEWPORTS},
        {"subpixel bits", TUFF_SUBPIXEL_BITS},
        {"vertex attributes, and vectors between stages", TUFF_MAX_LOCATIONS},
        {"vertex buffers", TUFF_MAX_VERTEX_BINDINGS},
        {"clip and cull distances together", TUFF_MAX_DISTANCES},
        {"vertices of a patch", TUFF_MAX_PATCH_SIZE},
        {"tessellation level", TUFF_MAX_TESSELLATION_LEVEL},
        {"vertices from an invocation of a geometry shader", TUFF_MAX_EMITTED_VERTICES},
        {"vertex streams", TUFF_MAX_VERTEX_STREAMS},
        {"transform feedback buffers", TUFF_MAX_FEEDBACK_BUFFERS},
        {"size of a point", TUFF_MAX_POINT_SIZE},
        {"width of a line", TUFF_MAX_LINE_WIDTH},
    };
    puts("\n## Main limits\n\n| limit | value |\n| --- | ---: |");
    for (size_t i = 0; i < TUFF_COUNT_OF(limits); i++)
        printf("| %s | %llu |\n", limits[i].name, limits[i].value);
}

int main(void)
{
    const uint32_t major = VK_API_VERSION_MAJOR(TUFF_API_VERSION),
                   minor = VK_API_VERSION_MINOR(TUFF_API_VERSION);
    struct tuff_features offered = tuff_supported_features, protection = {0};
    tuff_features_offer_protection(&offered);
    tuff_features_offer_protection(&protection);
    printf(introduction, major, minor, major, minor);
    print_features(&offered, false);
    puts("\n## Extensions\n\nOf the instance:\n");
    print_extensions(true);
    puts("\nOf the device:\n");
    print_extensions(false);
    puts("\n## Features\n");
    print_features(&tuff_supported_features, true);
    puts("\nWith [`TUFF_PROTECTED=1`](debugging.md#testing-error-paths), also:\n");
    print_features(&protection, true);
    print_formats();
    print_limits();
    return fflush(stdout) != 0;
}
