/* Proofs by branching on the cycles of an assignment.
 *
 * Give each megalopolis its own predecessor as cheaply as can be, and the result is a set of cycles
 * that costs no more than any route. Where a move's cost has little to do with that of the move
 * back, as with set-up times, the cycles are few and the best route is hardly dearer. No route
 * holds all of a short cycle, so each branch forbids one of its moves and keeps those before it. */
#ifndef MLO_BOUND_CYCLES_H
#define MLO_BOUND_CYCLES_H

#include "model/incumbent.h"

/* Whether the model has fixed costs, one start, one exit in each megalopolis, and few pairs. */
bool mlo_cycles_suit(const struct model *model);

/* Raises the bound, and may find the best route. It gives up at once if the cycles are many. */
megalo_error mlo_cycles_branch(const struct model *model, struct run *run, struct incumbent *best,
                               const struct slice *slice);

#endif
