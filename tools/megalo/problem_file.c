#include "problem_file.h"

megalo_instance *read_problem_file(const struct call *call)
{
    megalo_instance *instance = megalo_instance_new(NULL);
    if (instance && megalo_instance_read(instance, input_path(call->operands[0])) == MEGALO_OK)
        return instance;
    complain("%s", instance ? megalo_instance_message(instance) : "out of memory");
    megalo_instance_free(instance);
    return NULL;
}

const char *problem_name(const struct call *call, const megalo_instance *instance)
{
    const char *name = megalo_instance_name(instance);
    return *name ? name : call->operands[0];
}
