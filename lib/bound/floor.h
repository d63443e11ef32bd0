/* A bound that is cheap at any size: the start, the finish, and for each megalopolis the cheapest
 * way in and through it. It also finds when the rules leave no order at all. */
#ifndef MLO_BOUND_FLOOR_H
#define MLO_BOUND_FLOOR_H

#include "model/incumbent.h"

/* Raises the bound of `best`. Moves that it has no time for within the slice count as zero. */
megalo_error mlo_floor_raise(const struct model *model, struct run *run, struct incumbent *best,
                             const struct slice *slice);

#endif
