/* The best route and the best lower bound so far, which all methods share. For one thread. */
#ifndef MLO_MODEL_INCUMBENT_H
#define MLO_MODEL_INCUMBENT_H

#include "model/pricer.h"

/* "Optimal" means that no route is cheaper by more than this part of the cost. */
#define OPTIMALITY_TOLERANCE 1e-9

struct incumbent {
    struct pricer pricer;
    struct pricer literal; /* Only if the model has a literal one. */
    double cost;           /* Infinite until there is a route. */
    double lower_bound;    /* Infinite once the problem is proven infeasible. */
    int start;
    int *jobs;
    int64_t improvements;

    double sum; /* Of the route's steps. It is the cost, unless the next is set. */
    /* The cost is that of the dearest step, and the sum breaks ties. No method may be given such an
     * incumbent, since they all minimise sums. */
    bool by_dearest;
};

/* Takes its memory from the arena; test arena->failed. */
void mlo_incumbent_init(struct incumbent *best, const struct model *model, struct run *run,
                        struct arena *arena);

/* Checks and re-costs a route. If it is valid and better, keeps it, reports progress and returns
 * true. It works after a stop too, but not after an error. */
bool mlo_incumbent_offer(struct incumbent *best, int start, const int *jobs);

/* Records a proven bound, rounded up if the model is integral. The caller has already allowed for
 * its own rounding errors. A bound that reaches the cost, within the tolerance, closes the gap;
 * pass infinity when nothing better than the incumbent exists. Ignored after an error. */
void mlo_incumbent_raise(struct incumbent *best, double bound);

/* Dearest steps that differ from the incumbent's by no more than this tie with it. */
double mlo_incumbent_tie(const struct incumbent *best);

/* Optimal or infeasible: nothing is left to do. */
static inline bool incumbent_settled(const struct incumbent *best)
{
    return best->lower_bound >= best->cost;
}

#endif
