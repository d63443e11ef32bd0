/* The ways in which each track may be cut. */
#ifndef MLO_SHEET_PLAN_CHOICES_H
#define MLO_SHEET_PLAN_CHOICES_H

#include "sheet/plan/tracks.h"

/* A lead that is left out has no length. */
struct leads {
    struct segment in, out;
};

/* One stretch of a track, from a pierce at leads.in.start to a switch-off at leads.out.end. */
struct cut_pass {
    double from, to; /* Positions. An open track is cut backwards if `to` is the lower. */
    double length;   /* Without the leads. */
    struct leads leads;
    bool from_kerf; /* It starts where a neighbour has cut already, and so needs no lead. */
};

/* What a candidate needs of another track when its turn comes. Unlike a closer, it always binds. */
struct condition {
    int track;
    bool done; /* Else it must remain. */
};

/* One job: passes that cut all that is left of a track. */
struct candidate {
    int track;
    int first_pass, pass_count;           /* In choices.passes. There is at least one. */
    struct point pierce, off;             /* Of the first pass, and of the last. */
    double surplus;                       /* What it cuts that not every plan must, in mm. */
    int first_condition, condition_count; /* In choices.conditions. */
    bool fits_safe_order;                 /* Its conditions hold in any order that keeps `pairs`. */
    int first_closer, closer_count; /* In choices.closers: the parts too near a pierce point. */
    int entry, exit, twin;          /* Points of the problem; the twin may be -1. */
};

struct track_pair {
    int before, after;
};

struct choices {
    struct candidate *candidates;
    struct cut_pass *passes;
    struct condition *conditions;
    int *closers; /* Tracks, rising within a candidate. */
    int candidate_count, pass_count, condition_count, closer_count;
    size_t candidate_capacity, pass_capacity, condition_capacity, closer_capacity;

    /* Where tracks touch, these pairs and the forest together keep all metal held while it is cut.
     * The first order obeys them. The solver does if `pairs_bind`, and else the conditions. */
    struct track_pair *pairs;
    int pair_count;
    size_t pair_capacity;
    bool pairs_bind;
};

static inline double leads_length(const struct leads *leads)
{
    return segment_length(&leads->in) + segment_length(&leads->out);
}

/* The number of segments between its leads. The first and the last may have no length. */
static inline int pass_segment_count(const struct cut_pass *pass)
{
    return MAX((int)ceil(MAX(pass->from, pass->to)) - (int)MIN(pass->from, pass->to), 1);
}

/* Number `index` of those, in the direction of cutting. */
struct segment mlo_pass_segment(const struct geometry *geometry, const struct track *track,
                                const struct cut_pass *pass, int index);

#endif
