/* The full recursion of the paper. */
#ifndef MLO_DP_FULL_H
#define MLO_DP_FULL_H

#include "dp/ranks.h"
#include "model/incumbent.h"

/* The size of the recursion. Figures are lower bounds unless `complete`. */
struct full_size {
    bool complete;
    double lists, positions;
    double bytes; /* The least memory it can run in. */
    double work;  /* A guess, in the run's unit, for all workers together. */
};

/* Counts without building, and gives up after `effort` work. A route in `best` helps, since its
 * cost decides how narrow the values can be. */
megalo_error mlo_full_measure(const struct model *model, struct run *run,
                              const struct incumbent *best, double effort, struct full_size *size);

/* Settles `best`, unless the run stops. With too little memory it returns MEGALO_ERROR_MEMORY, at
 * once if the count shows that, and says in run->failure how much it needs. */
megalo_error mlo_full_solve(const struct model *model, struct run *run, struct incumbent *best);

/* The same, shared between ranks. Unless they have parted, each must vote once more afterwards. */
megalo_error mlo_full_solve_on_ranks(const struct model *model, struct run *run,
                                     struct ranks *ranks, struct incumbent *best);

#endif
