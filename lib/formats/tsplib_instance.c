/* The handle that holds a problem file. */
#include "megalo/instance.h"

#include "formats/tsplib.h"

static void release_content(struct memory *memory, struct tsplib_content *content)
{
    megalo_problem_free(content->problem);
    mlo_free(memory, content->name.data);
    mlo_free(memory, content->set_of);
    mlo_free(memory, content->motors);
}

megalo_instance *megalo_instance_new(const megalo_allocator *allocator)
{
    return mlo_handle_new(allocator, sizeof(megalo_instance));
}

void megalo_instance_free(megalo_instance *instance)
{
    if (!instance)
        return;
    release_content(&instance->memory, &instance->content);
    mlo_handle_free(instance);
}

const char *megalo_instance_message(const megalo_instance *instance)
{
    return instance ? instance->failure.text : "";
}

megalo_error mlo_tsplib_load(megalo_instance *instance, struct tsplib_source source,
                             struct buffer *text, struct scanner *scanner)
{
    struct failure *failure = &instance->failure;
    if (!source.path && !source.bytes)
        return FAIL(failure, MEGALO_ERROR_ARGUMENT, "the path or the bytes to read are NULL");
    megalo_error error = source.path ? mlo_text_read(source.path, text, failure)
                                     : mlo_text_copy(source.bytes, source.size, text, failure);
    return error ? error : mlo_scan_begin(scanner, text, source.path, failure);
}

static megalo_error read_source(megalo_instance *instance, struct tsplib_source source)
{
    if (!instance)
        return MEGALO_ERROR_ARGUMENT;
    struct memory *memory = &instance->memory;
    struct buffer text = buffer_on(memory);
    struct tsplib file = {.arena = arena_on(memory)};
    struct tsplib_content content = {0};
    megalo_error error = mlo_tsplib_load(instance, source, &text, &file.scanner);
    if (!error)
        error = mlo_tsplib_parse(&file);
    if (!error)
        error = mlo_tsplib_build(&file, &content);
    mlo_free(memory, file.pairs);
    mlo_arena_release(&file.arena);
    mlo_buffer_release(&text);
    release_content(memory, error ? &content : &instance->content);
    if (!error)
        instance->content = content;
    return error;
}

megalo_error megalo_instance_read(megalo_instance *instance, const char *path)
{
    return read_source(instance, (struct tsplib_source){path, NULL, 0});
}

megalo_error megalo_instance_parse(megalo_instance *instance, const void *bytes, size_t size)
{
    return read_source(instance, (struct tsplib_source){NULL, bytes, size});
}

megalo_problem *megalo_instance_problem(megalo_instance *instance)
{
    return instance ? instance->content.problem : NULL;
}

static bool is_filled(const megalo_instance *instance)
{
    return instance && instance->content.problem;
}

const char *megalo_instance_name(const megalo_instance *instance)
{
    return is_filled(instance) ? buffer_string(&instance->content.name) : NULL;
}

const char *megalo_instance_type(const megalo_instance *instance)
{
    return is_filled(instance) ? instance->content.type->name : NULL;
}

const char *megalo_instance_weight_type(const megalo_instance *instance)
{
    return is_filled(instance) ? instance->content.weight_type->name : NULL;
}

int32_t megalo_instance_node_count(const megalo_instance *instance)
{
    return instance ? instance->content.nodes : 0;
}

int32_t megalo_instance_set_count(const megalo_instance *instance)
{
    return instance ? instance->content.sets : 0;
}

int32_t megalo_instance_set_of(const megalo_instance *instance, int32_t node)
{
    if (!instance || node < 1 || node > instance->content.nodes)
        return -1;
    return instance->content.set_of[node - 1] + 1;
}
