/* Cuts: sets of moves of which every route makes at least one.
 *
 * A cut has sources and targets: sets of megalopolises, or the depot, with every source before
 * every target. Between its last source and its first target a route meets no ancestor of a source
 * and no descendant of a target. The other exits are split into tails, which hold the sources,
 * and heads, which hold the targets. So the route moves from a tail to a head somewhere. */
#ifndef MLO_BOUND_FIXED_CUTS_H
#define MLO_BOUND_FIXED_CUTS_H

#include "bound/network.h"

struct cut {
    uint64_t *sources, *targets; /* Empty for the depot. */
    uint64_t *tails, *heads;
    uint64_t hash;
    double multiplier;
    int idle; /* Rounds in a row with a multiplier of zero. */
};

struct cuts {
    const struct network *network;
    int count, room;
    int words; /* Of a set of the cuts. */
    struct cut *items;
    uint64_t *with_tail, *with_head; /* By exit: sets of cuts. */
};

/* Takes its memory from the arena; test arena->failed. */
void mlo_cuts_init(struct cuts *cuts, const struct network *network, int room, struct arena *arena);

/* A cut whose sides are yet to be filled in. It joins the others only through mlo_cuts_keep(). */
struct cut *mlo_cuts_draft(struct cuts *cuts, const uint64_t *sources, const uint64_t *targets);

/* Keeps the draft, unless it is there already or there is no room. */
void mlo_cuts_keep(struct cuts *cuts);

/* Keeps a copy of each of the others, on the same terms. */
void mlo_cuts_adopt(struct cuts *cuts, const struct cuts *others);

/* Drops the cuts that have been idle for more than `patience` calls. */
void mlo_cuts_age(struct cuts *cuts, int patience);

/* Brings `with_tail` and `with_head` up to date. */
void mlo_cuts_index(struct cuts *cuts);

static inline const uint64_t *cuts_row(const struct cuts *cuts, const uint64_t *table, int exit)
{
    return table + (size_t)exit * (size_t)cuts->words;
}

/* A move and the part of a fractional route that makes it. */
struct move_flow {
    int tail, head;
    double flow;
};

/* Adds cuts that the fractional route breaks, and says how many. `turn` varies the attempts. */
megalo_error mlo_cuts_separate(struct cuts *cuts, const struct move_flow *moves, int move_count,
                               int turn, int *added);

#endif
