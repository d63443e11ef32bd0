/* Multipliers on the order of megalopolises. Write y(i, j) = 1 if i comes before j, and x(i, j) = 1
 * if it comes just before. Every route keeps to
 *
 *     y(i, j) + y(j, i) = 1                              for each pair, and
 *     y(i, k) + y(k, j) + y(j, i) + x(i, j) <= 2         for each triple. */
#ifndef MLO_BOUND_TERMS_TRIPLES_H
#define MLO_BOUND_TERMS_TRIPLES_H

#include "bound/terms/flows.h"

struct triple {
    uint16_t i, j, k;
};

struct order_multipliers {
    float *pairs, *pair_history; /* By megalopolis; symmetric. */
    int count, room;
    struct triple *triples;
    float *weights, *history; /* Of the triples. No weight is negative. */
    float *gradient;
    float *before, *next; /* Running means of y and x, by i. */
    uint64_t *known;      /* The set of the triples above. */
    struct keyed *found;
};

/* Takes its memory from the arena of the flows. */
void mlo_order_multipliers_init(struct order_multipliers *order, struct flows *flows);

/* One step of the ascent, where `before` and `next` hold y and x. */
void mlo_order_ascend(struct order_multipliers *order, const struct flows *flows, float *before,
                      float *next, struct ascent_step step);

/* Drops the triples without weight, and adds those that the running means break most. */
void mlo_order_renew(struct order_multipliers *order, const struct flows *flows);

/* Sets the extras of the flows. If `safe`, rounding leaves none too large. */
void mlo_order_spread(const struct order_multipliers *order, struct flows *flows, bool safe);

/* What the multipliers add to the bound on the whole problem. */
double mlo_order_constant(const struct order_multipliers *order, const struct flows *flows);

#endif
