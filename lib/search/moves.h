/* The changes that a trial can make to a chain. */
#ifndef MLO_SEARCH_MOVES_H
#define MLO_SEARCH_MOVES_H

#include "search/searcher.h"

/* Each proposes a change around the visit `seed`, and says whether it made a complete route that
 * is worth judging. Either way the caller ends the trial. */
bool mlo_ruin_and_recreate(struct searcher *searcher, int seed);
bool mlo_exchange(struct searcher *searcher, int seed);
bool mlo_slide(struct searcher *searcher, int seed);
bool mlo_reverse(struct searcher *searcher, int seed);
bool mlo_shuffle(struct searcher *searcher, int seed);   /* Only if costs depend on the list. */
bool mlo_rearrange(struct searcher *searcher, int seed); /* Only with running sums. */

/* One hopeless trial in so many goes on, or no hope could grow from 0. */
enum { DOUBTED = 64 };

/* Inserts the pending visits where each is cheapest. `gaps` are visits after which to look besides
 * the neighbours. Gives up once the trial costs more than `limit`. */
bool mlo_recreate(struct searcher *searcher, const int *gaps, int gap_count, double limit);

/* Deeper exchanges almost never close into one route. */
enum { MOST_CUTS = 24 };

/* Cuts the links after `count` visits and joins each visit to what followed the next of them.
 * Refuses if that is not one route, breaks a pair or a rule, or is estimated to be too dear.
 * `estimate` is the expected change in cost: a long way is only walked for a gain. */
bool mlo_reorder(struct searcher *searcher, const int *cuts, int count, double estimate);

/* Puts the visits after `before`, up to `last`, after `target`, unless a pair or a rule forbids. */
bool mlo_shift(struct searcher *searcher, int before, int last, int target);

/* Whether running sums, if there are any, give turning these round a chance. */
bool mlo_turn_is_promising(struct searcher *searcher, int first, int last);

/* Turns round the visits from `first` to `last`, and reinserts those that are then out of order. */
bool mlo_turn_round(struct searcher *searcher, int first, int last);

/* Gives each run of loose visits its best jobs, as a shortest path. */
void mlo_refit_loose(struct searcher *searcher);

/* The same for the visits strictly between two. */
void mlo_refit(struct searcher *searcher, int before, int after);

/* How far above the threshold a proposal may be, since later steps may yet bring it down. They
 * seldom save more than three times their mean. */
static inline double trial_limit(struct searcher *searcher)
{
    double hope = searcher->refit_gain + searcher->pricing.list_gain;
    return searcher->trial.fixed_threshold + 3 * hope * random_unit(&searcher->random);
}

/* A visit's random neighbour, more often a near one. May be NOBODY. */
static inline int random_neighbour(struct searcher *searcher, const struct neighbour *lists, int j)
{
    int reach = 1 + random_below(&searcher->random, NEIGHBOURS);
    return neighbours_of(lists, j)[random_below(&searcher->random, reach)].index;
}

/* Whether to walk between two labels for a change of `estimate`. A walk of 1,000 visits takes as
 * long as a few other trials; only a gain is worth some thirty times that. */
static inline bool worth_walking(int64_t from, int64_t to, double estimate)
{
    return (to - from) / LABEL_GAP <= (estimate < 0 ? 30000 : 1000);
}

#endif
