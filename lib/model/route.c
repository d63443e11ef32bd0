#include "model/route.h"

#include <string.h>

megalo_route *megalo_route_new(const megalo_allocator *allocator)
{
    megalo_route *route = mlo_handle_new(allocator, sizeof *route);
    if (route)
        route->start = -1;
    return route;
}

void megalo_route_free(megalo_route *route)
{
    if (route)
        mlo_free(&route->memory, route->steps);
    mlo_handle_free(route);
}

const char *megalo_route_message(const megalo_route *route)
{
    return route ? route->failure.text : "";
}

bool mlo_route_reserve(megalo_route *route, int length)
{
    return mlo_grow(&route->memory, (void *)&route->steps, &route->room, (size_t)length,
                    sizeof *route->steps);
}

megalo_error megalo_route_begin(megalo_route *route, int32_t start)
{
    if (!route)
        return MEGALO_ERROR_ARGUMENT;
    if (start < 0)
        return FAIL(&route->failure, MEGALO_ERROR_ARGUMENT, "there is no point %d", start);
    route->start = start;
    route->length = 0;
    return MEGALO_OK;
}

megalo_error megalo_route_append(megalo_route *route, int32_t megalopolis, int32_t entry,
                                 int32_t exit)
{
    if (!route)
        return MEGALO_ERROR_ARGUMENT;
    if (route->start < 0)
        return FAIL(&route->failure, MEGALO_ERROR_STATE, "begin the route before adding steps");
    if (megalopolis < 0 || entry < 0 || exit < 0)
        return FAIL(&route->failure, MEGALO_ERROR_ARGUMENT,
                    "megalopolis %d, entry %d and exit %d must not be negative", megalopolis, entry,
                    exit);
    if (route->length == MOST_MEGALOPOLISES)
        return FAIL(&route->failure, MEGALO_ERROR_LIMIT, "the limit is %d steps", route->length);
    if (!mlo_route_reserve(route, route->length + 1))
        return FAIL_MEMORY(&route->failure);
    route->steps[route->length++] = (struct step){megalopolis, entry, exit};
    return MEGALO_OK;
}

megalo_error megalo_route_copy(megalo_route *route, const megalo_route *source)
{
    if (!route)
        return MEGALO_ERROR_ARGUMENT;
    if (!source)
        return FAIL(&route->failure, MEGALO_ERROR_ARGUMENT, "the route to copy is NULL");
    if (!mlo_route_reserve(route, source->length))
        return FAIL_MEMORY(&route->failure);
    if (source->length > 0)
        memmove(route->steps, source->steps, (size_t)source->length * sizeof *route->steps);
    route->start = source->start;
    route->length = source->length;
    return MEGALO_OK;
}

void mlo_route_from_jobs(megalo_route *route, const struct model *model, int start, const int *jobs)
{
    route->start = model->exit_point[model_start_exit(model, start)];
    route->length = model->size;
    for (int step = 0; step < model->size; step++) {
        struct job job = model->jobs[jobs[step]];
        route->steps[step] =
            (struct step){model->megalopolis_id[model->entry_owner[job.entry]],
                          model->entry_point[job.entry], model->exit_point[job.exit]};
    }
}

int32_t megalo_route_start(const megalo_route *route)
{
    return route ? route->start : -1;
}

int32_t megalo_route_length(const megalo_route *route)
{
    return route ? route->length : 0;
}

static struct step step_at(const megalo_route *route, int step)
{
    return route && step >= 0 && step < route->length ? route->steps[step]
                                                      : (struct step){-1, -1, -1};
}

int32_t megalo_route_megalopolis(const megalo_route *route, int32_t step)
{
    return step_at(route, step).megalopolis;
}

int32_t megalo_route_entry(const megalo_route *route, int32_t step)
{
    return step_at(route, step).entry;
}

int32_t megalo_route_exit(const megalo_route *route, int32_t step)
{
    return step_at(route, step).exit;
}
