/* What the two ways of finding broken cuts share. */
#ifndef MLO_BOUND_FIXED_SEPARATOR_H
#define MLO_BOUND_FIXED_SEPARATOR_H

#include "bound/fixed/cuts.h"

enum { STAND_INS = 4 }; /* For an exit without flow: several, as a cut may not count the nearest. */

enum role { FREE, SOURCE, TARGET, REMOVED };

/* Edges 2k and 2k + 1 are a move and its reverse. */
struct flow_edge {
    int head, next;
    double flow, room;
};

/* One worker's search. */
struct separator {
    _Alignas(64) struct cuts found;
    const struct network *network;
    struct flow_edge *edges;
    int edge_count;
    int *first_edge;      /* By exit, or -1. */
    int *stand_ins;       /* By exit: the nearest exits with flow, itself first; -1 after them. */
    unsigned char *role;  /* By megalopolis and depot. */
    int *ends, end_count; /* The exits with flow at the end that a search spreads from. */
    int reached;          /* How much of the queue the last search filled. */
    int *arrival, *queue; /* By exit: the edge that reached it, or -1. */
    uint64_t *sources, *targets; /* Of the cut being sought. */
    uint64_t *entered, *left;    /* Those that a new cut already holds as a target or source. */
    unsigned char *ring;         /* By exit, for mlo_rings_try(). */
    float *reach;                /* The same. */
    int turn, workers;
    int64_t work;
};

static inline enum role role_of(const struct separator *separator, int exit)
{
    return (enum role)separator->role[separator->network->owner[exit]];
}

/* Adds broken cuts whose side `from` is all that lies within some distance of that end. */
void mlo_rings_try(struct separator *separator, enum role from);

#endif
