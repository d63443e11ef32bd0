/* Pairs of steps that are no dearer the other way round.
 *
 * Where a move costs the same wherever it starts, as on one machine without set-up times, swapping
 * two neighbours changes no other step. So some cheapest route has no pair that a swap improves,
 * and of pairs that tie, it has only those in a fixed order. */
#ifndef MLO_BOUND_LOADS_SWAPS_H
#define MLO_BOUND_LOADS_SWAPS_H

#include "bound/loads/levels.h"
#include "bound/network.h"

struct swaps {
    const struct network *network;
    const struct levels *levels;
    struct load_range *costs; /* By level, then by exit: the least and the most of a step. */
    int *due;                 /* By megalopolis. In a tie, the higher goes first. */
};

/* Whether a route's cost is a sum of what each job pays for the loads. Only then can it swap. */
bool mlo_swaps_apply(const struct model *model);

/* Takes its memory from the arena; test arena->failed. A stop leaves them unusable. */
void mlo_swaps_init(struct swaps *swaps, const struct network *network, const struct levels *levels,
                    struct arena *arena);

/* Whether routes may be left out that go from the level to the exit `first`, and on to `second`. */
bool mlo_swaps_exclude(const struct swaps *swaps, int level, int first, int second);

#endif
