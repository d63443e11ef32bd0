/* From rounded values to the exact route.
 *
 * Costs that are rounded down make each value a lower bound, and a close one. A position is in
 * doubt if the true cost of reaching it, plus that bound, does not exceed the optimum. Every best
 * route runs through such positions alone, and they are mostly few. The recursion is repeated on
 * them in doubles, with the sums and the ties of the exact form, so it finds the same route. */
#ifndef MLO_DP_DOUBT_H
#define MLO_DP_DOUBT_H

#include "dp/trace.h"

struct verdict {
    bool reached;          /* If not, there was too much doubt, or the run has stopped. */
    struct best_step step; /* The first of the best route; none if all exceed the ceiling. */
    double floor;          /* No route within the ceiling costs less. */
    double guess;          /* The optimum is most likely no more. */
};

/* After a climb to the full list in a rounded form, finds the best route from any of `count`
 * consecutive starts, and writes its jobs. It may climb again to shorter lists. */
megalo_error mlo_resolve_doubt(struct recursion *recursion, int first_exit, int count,
                               double ceiling, int *jobs, struct verdict *verdict);

/* The memory that this takes. */
double mlo_doubt_bytes(const struct model *model);

#endif
