/* Combs: cuts that see parity.
 *
 * A comb has k nested sets of exits, the handles, and an odd number t of other sets, the teeth,
 * which do not meet. The depth of an exit is the number of handles that hold it, and each tooth
 * holds a whole megalopolis at each depth from 0 to k.
 *
 * A route that enters each tooth once crosses each handle's border t times within the teeth, and
 * once more, as it must end where it began. Entering a tooth again cannot save more than it adds.
 * So every route enters these sets at least t + k (t + 1) / 2 times in all. With several handles
 * this is the regular path inequality of Cornuejols, Fonlupt and Naddef. */
#ifndef MLO_BOUND_FIXED_COMBS_H
#define MLO_BOUND_FIXED_COMBS_H

#include "bound/fixed/cuts.h"

/* Larger combs are seldom broken by much. */
enum { MOST_TEETH = 7, MOST_HANDLES = 8, COMB_SETS = MOST_TEETH + MOST_HANDLES };

/* Where an exit lies in a comb. */
struct comb_part {
    unsigned char depth, tooth; /* Teeth count from 1. */
};

struct comb {
    struct comb_part *parts; /* By exit. The starts are all alike, as a route may end at another. */
    uint64_t *outsides;      /* The sets of the exits outside each tooth, and then each handle. */
    int entries;             /* That every route makes. */
    double multiplier;
    int idle; /* Rounds in a row with a multiplier of zero. */
};

struct combs {
    const struct network *network;
    int count, room;
    struct comb *items;
    /* As last summed. */
    int priced;    /* Those with a multiplier, which come first. */
    double credit; /* What every route collects of those. */
};

/* With room for `room` combs, or for none if the problem is too small or too large for them. Takes
 * its memory from the arena; test arena->failed. */
void mlo_combs_init(struct combs *combs, const struct network *network, int room,
                    struct arena *arena);

/* Keeps a copy, unless it is no comb, it is there already, or there is no room. */
bool mlo_combs_add(struct combs *combs, const struct comb_part *parts);

/* Drops those that have been idle for more than `patience` calls. */
void mlo_combs_age(struct combs *combs, int patience);

/* Brings `priced` and `credit` up to date. */
void mlo_combs_sum(struct combs *combs);

/* Adds combs that the fractional route breaks, within about `work`, and says how many. `turn`
 * varies the attempts. */
megalo_error mlo_combs_separate(struct combs *combs, const struct move_flow *moves, int move_count,
                                int turn, double work, int *added);

/* How many of a comb's sets a move enters. */
static inline int comb_entries(struct comb_part from, struct comb_part to)
{
    return MAX(to.depth - from.depth, 0) + (to.tooth > 0 && to.tooth != from.tooth);
}

/* For a move between exits. */
static inline double combs_discount(const struct combs *combs, int tail, int head)
{
    double sum = 0;
    for (int c = 0; c < combs->priced; c++) {
        const struct comb *comb = &combs->items[c];
        sum += comb_entries(comb->parts[tail], comb->parts[head]) * comb->multiplier;
    }
    return sum;
}

#endif
