/* A model seen through a threshold on its steps, as a problem about sums that any method can solve.
 *
 * A step is a move and its job together. The new problem charges all of it on the move, so jobs
 * that share an entry but may differ in cost get entry points of their own. Its callbacks read the
 * model. */
#ifndef MLO_SOLVE_THRESHOLD_H
#define MLO_SOLVE_THRESHOLD_H

#include "model/incumbent.h"

enum threshold_kind {
    /* A step is free up to the threshold. Above it, it costs a whole number that grows with the
     * excess. So a search can work its way towards a free route, and a bound of 1 rules one out. */
    THRESHOLD_SOFT,
    /* The same, but that a step below the threshold costs a little too, the more the nearer it is.
     * That proves nothing, but shows a search which steps are short. The threshold is above 0. */
    THRESHOLD_GUIDING,
    THRESHOLD_HARD /* A step has its true cost up to the threshold, and is forbidden above it. */
};

struct threshold {
    const struct model *base;
    struct arena arena;
    megalo_problem *problem; /* Its megalopolises have the numbers of the base. */
    int *job_at;             /* By point: a job of the base that costs what entering there does. */
    int *point_of;           /* By job of the base: where it is entered. */
    double *start_costs;
    struct step_pricer *pricers; /* One for each worker, if the base depends on the list. */
    int pricer_count;

    enum threshold_kind kind;
    double level;
    struct model model;
    int *base_job, *own_job; /* Each by the other. */
    int *jobs;               /* Room for a route. */
};

/* The base is not empty. Release the threshold whatever the result. */
megalo_error mlo_threshold_init(struct threshold *threshold, const struct model *base);
void mlo_threshold_release(struct threshold *threshold);

/* Builds threshold->model afresh, and starts an incumbent of it with the route of `known`, which is
 * one of the base. Test whether the run has stopped. */
megalo_error mlo_threshold_set(struct threshold *threshold, enum threshold_kind kind, double level,
                               const struct incumbent *known, struct incumbent *best);

/* The route of such an incumbent in the base's numbers, until the next call. Starts keep theirs. */
const int *mlo_threshold_route(struct threshold *threshold, const struct incumbent *best);

#endif
