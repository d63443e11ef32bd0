/* The relaxed problem: its states, its cuts and their multipliers.
 *
 * The price of a move is its cost, less the multiplier of the megalopolis that it enters and those
 * of the cuts and combs that it crosses. Any multipliers give a valid bound, as long as those of
 * cuts and combs are not negative. So no proof rests on the files that choose them. */
#ifndef MLO_BOUND_FIXED_RELAXATION_H
#define MLO_BOUND_FIXED_RELAXATION_H

#include "bound/fixed/combs.h"
#include "bound/fixed/states.h"

struct relaxation {
    struct arena arena;
    struct network network;
    struct states states;
    struct cuts cuts;
    struct combs combs;
    double *visits; /* The multipliers, by megalopolis and depot. */
    double *starts; /* By start: paid at the finish and given back when leaving. */

    /* As of the last pricing. */
    double *far_prices; /* Laid out as network.cost, and infinite for near moves. */
    double *near_prices;
    size_t near_room;
    double magnitude; /* The multipliers of any one move add up to no more than this. */

    int64_t *steps; /* Scratch, by worker and exit. */
};

/* Release it in any case. Nothing else may be called unless network.possible and the run goes on.
 */
megalo_error mlo_relaxation_init(struct relaxation *relaxation, const struct model *model,
                                 struct run *run, double ceiling);
void mlo_relaxation_release(struct relaxation *relaxation);

/* Prices every move of the states as last built. It rounds the cuts' multipliers down a little. */
megalo_error mlo_relaxation_price(struct relaxation *relaxation);

#endif
