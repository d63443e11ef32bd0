#include "problem_file.h"

#include "paths.h"
#include "solver.h"

#include <stdio.h>
#include <string.h>

const struct flag objective_flags[] = {
    {"objective", "NAME", "One of sum, latency or bottleneck (default: the file's)"},
    {NULL, NULL, NULL},
};

/* From the file itself if there are no bytes. */
static int read_into(const struct call *call, megalo_instance *instance, const char *bytes,
                     size_t size)
{
    bool is_silent = call->program->is_silent;
    if (megalo_instance_set_objective(instance, flag_value(call, "objective")))
        return is_silent ? EXIT_BAD_INPUT
                         : complain("--objective: %s", megalo_instance_message(instance));
    if (bytes && megalo_instance_parse(instance, bytes, size))
        return complain("%s: %s", input_path(call->operands[0]), megalo_instance_message(instance));
    if (!bytes && megalo_instance_read(instance, input_path(call->operands[0])))
        return complain("%s", megalo_instance_message(instance));
    if (megalo_instance_warning(instance) && !is_silent)
        complain("warning: %s", megalo_instance_warning(instance));
    return 0;
}

megalo_instance *parse_problem_file(const struct call *call, const char *bytes, size_t size)
{
    megalo_instance *instance = megalo_instance_new(NULL);
    if ((instance ? read_into(call, instance, bytes, size) : complain("out of memory")) == 0)
        return instance;
    megalo_instance_free(instance);
    return NULL;
}

megalo_instance *read_problem_file(const struct call *call)
{
    return parse_problem_file(call, NULL, 0);
}

bool counts_points(const megalo_instance *instance)
{
    return strcmp(megalo_instance_type(instance), "JSON") == 0;
}

void print_objective(const megalo_instance *instance)
{
    if (strcmp(megalo_instance_objective(instance), "sum") == 0)
        return;
    print_label("Objective");
    puts(megalo_instance_objective(instance));
}

const char *problem_name(const struct call *call, const megalo_instance *instance)
{
    const char *name = megalo_instance_name(instance);
    return *name ? name : call->operands[0];
}
