/* The bound that the multipliers give as they stand, worked out with care, and what a pass needs.
 *
 * An arc's floor is the least that its cost and multipliers can come to, under any list. The rest
 * of a route from (x, K) costs at least: the potentials at x, the multipliers of what lies within
 * K, and the least floor in each group of K. The last two are the list's credit. */
#ifndef MLO_BOUND_TERMS_FLOORS_H
#define MLO_BOUND_TERMS_FLOORS_H

#include "bound/terms/triples.h"

/* A move or a job, as a pass screens it. */
struct way {
    float excess; /* Of its floor over its group's least, without the move's extra. */
    float fixed;  /* Less the error of a sum of its amounts in floats. */
    int arc, head, row;
};

/* A triple as one of its members sees it. */
struct partners {
    uint16_t first, second;
    bool leaves; /* The member is i, and the others are j and k. */
    float weight;
};

struct floors {
    struct arena arena;
    const struct flows *flows;
    const struct order_multipliers *order;
    double *least; /* By group; infinite if it is empty. */
    float *excess; /* By arc: of its floor over its group's least. */
    double root;   /* The bound on the whole problem. */
    double credit; /* Of the full list. */
    double margin; /* The most that rounding adds to a bound. */
    double blur;   /* The most that floats add to a sum of potentials or extras. */

    /* The arcs that a better route could take: by tail, the cheapest first. */
    int *first_way;
    struct way *ways;
    int *first_partners; /* By megalopolis. */
    struct partners *partners;
};

/* Sets all but the ways and partners. Release its arena in any case. */
megalo_error mlo_floors_find(struct floors *floors, struct flows *flows,
                             const struct order_multipliers *order, struct run *run);

/* Removes from the flows the arcs whose excess is `gap` or more, and sets the rest. */
megalo_error mlo_floors_index(struct floors *floors, struct flows *flows, double gap);

/* The potentials at a node under a list, which `count` `members` name. */
double mlo_floors_potential(const struct floors *floors, int node, const int *members, int count);

struct departure {
    double credit; /* Of the list without j. */
    /* Triples with two members done still count on the move that leaves j: at most this much. */
    double refund;
};

/* `members` name the `list`, which holds j and has this credit. */
struct departure mlo_floors_depart(const struct floors *floors, double credit, const uint64_t *list,
                                   const int *members, int count, int j);

#endif
