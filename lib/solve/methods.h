/* The methods that a caller can choose. Each follows the conventions of base/run.h. */
#ifndef MLO_SOLVE_METHODS_H
#define MLO_SOLVE_METHODS_H

#include "dp/ranks.h"
#include "model/incumbent.h"
#include "solve/options.h"

struct request {
    enum method method;
    uint64_t seed;
    struct ranks *ranks; /* If not NULL, they share the method `full`. */
};

/* Minimises the sum. `best` may already hold a route. */
megalo_error mlo_solve_by(struct request request, const struct model *model, struct run *run,
                          struct incumbent *best);

megalo_error mlo_solve_bounded(const struct model *model, struct run *run, struct incumbent *best,
                               uint64_t seed);

megalo_error mlo_solve_auto(const struct model *model, struct run *run, struct incumbent *best,
                            uint64_t seed);

#endif
