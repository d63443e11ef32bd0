/* Chooses the potentials and multipliers, by gradient steps on a smoothed bound. Any choice gives a
 * valid bound, so nothing here needs care for rounding. */
#ifndef MLO_BOUND_TERMS_ASCENT_H
#define MLO_BOUND_TERMS_ASCENT_H

#include "bound/terms/triples.h"

/* A worker's part of the gradient, and its room for one group. */
struct climber {
    _Alignas(64) float *gradient; /* By node. */
    float *slopes, *values;
    int *awake;
    double value;
    int64_t work;
};

struct ascent {
    struct flows *flows;
    struct run *run;
    struct order_multipliers order;
    int workers, active_workers;
    struct climber *climbers;
    float *history;       /* Two rows by node. */
    float *before, *next; /* y and x of triples.h at this step. */
    int *wakes;           /* By arc: the step at which it is next looked at. */

    int steps;
    double value;  /* The smoothed bound, in units. */
    double spread; /* What a group may lack of its share of the best route. */
    int64_t step_work;
    float temperature, softness;
    struct ascent_step step;
};

/* Takes its memory from the arena of the flows. */
void mlo_ascent_init(struct ascent *ascent, struct flows *flows, struct run *run);

/* `ceiling` is the cost of the best route in units, or infinite. Counts its work in the run. */
void mlo_ascent_step(struct ascent *ascent, double ceiling);

#endif
