/* A route in the caller's numbers, and its translation to and from a model's jobs. */
#ifndef MLO_MODEL_ROUTE_H
#define MLO_MODEL_ROUTE_H

#include "megalo/route.h"
#include "model/pricer.h"

struct step {
    int megalopolis, entry, exit;
};

struct megalo_route {
    struct memory memory;
    struct failure failure;
    int start, length;
    size_t room;
    struct step *steps;
};

bool mlo_route_reserve(megalo_route *route, int length);

/* The route must have room for model->size steps. */
void mlo_route_from_jobs(megalo_route *route, const struct model *model, int start,
                         const int *jobs);

/* Checks a route and finds its start and model->size jobs. A fault is recorded in the pricer's run,
 * as is a failed callback. */
megalo_error mlo_route_to_jobs(const megalo_route *route, struct pricer *pricer, int *start,
                               int *jobs);

#endif
