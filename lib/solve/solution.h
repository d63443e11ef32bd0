#ifndef MLO_SOLVE_SOLUTION_H
#define MLO_SOLVE_SOLUTION_H

#include "model/incumbent.h"

enum statistic {
    STATISTIC_SECONDS,
    STATISTIC_WORK,
    STATISTIC_PROGRESS,
    STATISTIC_LISTS,
    STATISTIC_POSITIONS,
    STATISTIC_OPERATIONS,
    STATISTIC_MEMORY,
    STATISTIC_THREADS,
    STATISTIC_SUM,
    STATISTIC_KINDS
};

struct megalo_solution {
    struct memory memory;
    struct failure failure;
    megalo_stop stop;
    double cost, lower_bound;
    megalo_route *route;  /* Meaningful while the cost is finite. */
    int64_t improvements; /* The incumbent's count when the route was copied. */
    const char *phase;
    double statistics[STATISTIC_KINDS];
};

void mlo_solution_clear(megalo_solution *solution);

/* Copies the state of a run. `best` may be NULL; if not, the route must have room for it. */
void mlo_solution_update(megalo_solution *solution, const struct run *run,
                         const struct incumbent *best);

#endif
