/* The changes that a trial can make to a chain. */
#ifndef MLO_SEARCH_MOVES_H
#define MLO_SEARCH_MOVES_H

#include "search/chain.h"

/* Each proposes a change around the visit `seed`, and says whether it made a complete route that
 * is worth judging. Either way the caller ends the trial. */
bool mlo_ruin_and_recreate(struct chain *chain, int seed);
bool mlo_exchange(struct chain *chain, int seed);
bool mlo_slide(struct chain *chain, int seed);
bool mlo_reverse(struct chain *chain, int seed);
bool mlo_shuffle(struct chain *chain, int seed); /* Needs callbacks, and ignores fixed costs. */

/* Inserts the pending visits where each is cheapest. `gaps` are visits after which to look besides
 * the neighbours. Gives up once the trial costs more than `limit`. */
bool mlo_recreate(struct chain *chain, const int *gaps, int gap_count, double limit);

enum { MOST_CUTS = 24 };

/* Cuts the links after `count` visits and joins each visit to what followed the next of them.
 * Refuses if that is not one route, or breaks a pair or a rule. `estimate` is the expected change
 * in cost: a long way is only walked for a gain. */
bool mlo_reorder(struct chain *chain, const int *cuts, int count, double estimate);

/* Turns round the visits from `first` to `last`, and reinserts those that are then out of order. */
bool mlo_turn_round(struct chain *chain, int first, int last);

/* Gives each run of loose visits its best jobs, as a shortest path. */
void mlo_refit_loose(struct chain *chain);

/* The same for the whole stretch. */
void mlo_refit_all(struct chain *chain);

/* Asks the callbacks about every step of a freshly loaded stretch. */
void mlo_price_stretch(struct chain *chain);

/* Adds what the callbacks change to the trial's delta, or says that it is not worth finishing. It
 * first picks the jobs of loose visits by their true prices. */
bool mlo_price_trial(struct chain *chain);

/* How far above the threshold a proposal may be, since later steps may yet bring it down. */
static inline double trial_limit(struct chain *chain)
{
    double hope = chain->refit_gain + chain->list_gain;
    return chain->threshold + 3 * hope * random_unit(&chain->random);
}

/* A visit's random neighbour, more often a near one. May be NOBODY. */
static inline int random_neighbour(struct chain *chain, const struct neighbour *lists, int j)
{
    int reach = 1 + random_below(&chain->random, NEIGHBOURS);
    return neighbours_of(lists, j)[random_below(&chain->random, reach)].index;
}

/* The visit up to `steps` on, or back if that is negative, whose link may still be cut. */
static inline int chain_walk(const struct chain *chain, int j, int steps)
{
    for (; steps > 0 && chain->visits[j].next != chain->right; steps--)
        j = chain->visits[j].next;
    for (; steps < 0 && j != chain->left; steps++)
        j = chain->visits[j].previous;
    return j;
}

/* Whether to walk between two ranks for a change of `estimate`. */
static inline bool worth_walking(int64_t from, int64_t to, double estimate)
{
    return (to - from) / RANK_GAP <= (estimate < 0 ? 30000 : 1000);
}

#endif
