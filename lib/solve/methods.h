/* The methods that a caller can choose. Each follows the conventions of base/run.h. */
#ifndef MLO_SOLVE_METHODS_H
#define MLO_SOLVE_METHODS_H

#include "model/incumbent.h"
#include "solve/options.h"

/* `best` may already hold the caller's route. */
megalo_error mlo_solve_by(enum method method, const struct model *model, struct run *run,
                          struct incumbent *best, uint64_t seed);

megalo_error mlo_solve_bounded(const struct model *model, struct run *run, struct incumbent *best,
                               uint64_t seed);

megalo_error mlo_solve_auto(const struct model *model, struct run *run, struct incumbent *best,
                            uint64_t seed);

#endif
