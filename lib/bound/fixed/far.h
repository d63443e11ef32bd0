/* The best far move from every exit, under each set of landmarks: min-plus products. */
#ifndef MLO_BOUND_FIXED_FAR_H
#define MLO_BOUND_FIXED_FAR_H

#include "bound/fixed/relaxation.h"

struct far {
    const struct relaxation *relaxation;
    double *best; /* By set of landmarks, then by tail: the least price and value. */

    /* For the product in hand. */
    const double *values;
    int workers;
    uint32_t *strips; /* Every strip of a row. */
    uint32_t *rows;   /* By worker: the heads that have a value. */
    double *weights;  /* By worker and member of a group: those values. */
};

/* For the states as last built. Takes its memory from the arena; test arena->failed. */
void mlo_far_init(struct far *far, const struct relaxation *relaxation, struct arena *arena);

/* Fills in `best`, given a value for each state from NO_STATE. A stop leaves it unusable. */
void mlo_far_value(struct far *far, const double *values);

/* The place in `best` of a state's far moves. */
static inline size_t far_cell(const struct far *far, const struct state *state)
{
    return state->landmarks * far->relaxation->network.stride + (size_t)state->exit;
}

#endif
