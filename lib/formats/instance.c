/* The handle that holds a problem file. */
#include "megalo/instance.h"

#include "formats/content.h"

#include <string.h>

static const char *const objective_names[] = {
    [OBJECTIVE_SUM] = "sum",
    [OBJECTIVE_LATENCY] = "latency",
    [OBJECTIVE_BOTTLENECK] = "bottleneck",
};

static void release_content(struct content *content)
{
    if (!content->arena.memory)
        return;
    megalo_problem_free(content->problem);
    mlo_buffer_release(&content->name);
    mlo_arena_release(&content->arena);
}

megalo_instance *megalo_instance_new(const megalo_allocator *allocator)
{
    return mlo_handle_new(allocator, sizeof(megalo_instance));
}

void megalo_instance_free(megalo_instance *instance)
{
    if (!instance)
        return;
    release_content(&instance->content);
    mlo_handle_free(instance);
}

const char *megalo_instance_message(const megalo_instance *instance)
{
    return instance ? instance->failure.text : "";
}

megalo_error megalo_instance_set_objective(megalo_instance *instance, const char *objective)
{
    if (!instance)
        return MEGALO_ERROR_ARGUMENT;
    if (!objective) {
        instance->objective = OBJECTIVE_OF_FILE;
        return MEGALO_OK;
    }
    for (size_t i = OBJECTIVE_SUM; i < COUNT_OF(objective_names); i++) {
        if (strcmp(objective, objective_names[i]) == 0) {
            instance->objective = (enum objective)i;
            return MEGALO_OK;
        }
    }
    mlo_say(&instance->failure, "found '%s', but the objective must be one of",
            mlo_excerpt(objective, strlen(objective)).text);
    for (size_t i = OBJECTIVE_SUM; i < COUNT_OF(objective_names); i++)
        mlo_say_more(&instance->failure, "%s %s", i > OBJECTIVE_SUM ? "," : "", objective_names[i]);
    return MEGALO_ERROR_ARGUMENT;
}

/* Also after a comment or a code fence, so that the error is about that. */
static bool is_json(const char *text)
{
    return *text == '{' || ((*text == '/' || *text == '`') && strstr(text, "\n{"));
}

static megalo_error read_content(const struct scanner *scanner, struct content *content)
{
    content->problem = megalo_problem_new(&content->arena.memory->allocator);
    if (!content->problem)
        return FAIL_MEMORY(scanner->failure);
    megalo_error error =
        is_json(scanner->at) ? mlo_json_read(scanner, content) : mlo_tsplib_read(scanner, content);
    if (!error && content->objective == OBJECTIVE_BOTTLENECK)
        error = megalo_problem_set_objective(content->problem, MEGALO_OBJECTIVE_BOTTLENECK);
    make_one_line(&content->name);
    return !error && content->name.failed ? FAIL_MEMORY(scanner->failure) : error;
}

static megalo_error read_source(megalo_instance *instance, struct source source)
{
    if (!instance)
        return MEGALO_ERROR_ARGUMENT;
    struct memory *memory = &instance->memory;
    struct buffer text = buffer_on(memory);
    struct content content = {
        .arena = arena_on(memory), .name = buffer_on(memory), .objective = instance->objective};
    struct scanner scanner;
    megalo_error error = mlo_scan_load(&scanner, source, &text, &instance->failure);
    if (!error)
        error = read_content(&scanner, &content);
    mlo_buffer_release(&text);
    release_content(error ? &content : &instance->content);
    if (!error)
        instance->content = content;
    return error;
}

megalo_error megalo_instance_read(megalo_instance *instance, const char *path)
{
    return read_source(instance, (struct source){path, NULL, 0});
}

megalo_error megalo_instance_parse(megalo_instance *instance, const void *bytes, size_t size)
{
    return read_source(instance, (struct source){NULL, bytes, size});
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
    return is_filled(instance) ? instance->content.type : NULL;
}

const char *megalo_instance_weight_type(const megalo_instance *instance)
{
    return is_filled(instance) ? instance->content.weight_type : NULL;
}

const char *megalo_instance_objective(const megalo_instance *instance)
{
    return is_filled(instance) ? objective_names[instance->content.objective] : NULL;
}

const char *megalo_instance_warning(const megalo_instance *instance)
{
    return instance ? instance->content.warning : NULL;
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
    if (!is_filled(instance))
        return -1;
    const struct content *content = &instance->content;
    int32_t first = content->numbering->first;
    if (node < first || node - first >= content->nodes)
        return -1;
    return content->numbering->set_of(content, node - first);
}
