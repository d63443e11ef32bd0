/* One step of the trace: the paper's formulas (9) and (10). */
#ifndef MLO_DP_TRACE_H
#define MLO_DP_TRACE_H

#include "dp/recursion.h"

struct best_step {
    double value; /* Infinite if there is no way on. */
    int exit, job;
};

/* The first best step while the pricer's list K remains, from any of `count` consecutive exits; a
 * start pays its cost. `behind` has v(x, K - {j}) for the exits x of each j in I(K). */
struct best_step mlo_best_step(struct pricer *pricer, const double *behind, int first_exit,
                               int count);

/* Writes those values in recursion->behind, for a list that the recursion covers. False if another
 * rank holds the list, or the run has stopped. */
bool mlo_read_behind(struct recursion *recursion, const uint64_t *list);

/* Both, for `top` and on all ranks. Test whether the run has stopped. */
struct best_step mlo_trace_step(struct recursion *recursion, int first_exit, int count);

#endif
