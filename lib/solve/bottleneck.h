/* The objective bottleneck: the least dearest step, and then the least sum. */
#ifndef MLO_SOLVE_BOTTLENECK_H
#define MLO_SOLVE_BOTTLENECK_H

#include "solve/methods.h"

/* `best` goes by the dearest step. `sum_open` stays set unless its sum is proven too, or there is
 * no route at all. */
megalo_error mlo_solve_bottleneck(struct request request, const struct model *model,
                                  struct run *run, struct incumbent *best, bool *sum_open);

#endif
