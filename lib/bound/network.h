/* The problem as the bound sees it: a tour through exits, with fixed costs alone.
 *
 * A move leads from exit to exit, and includes the cheapest job that ends there. The
 * starts form one more megalopolis, the depot, which has the number N. A move from the depot
 * includes the start's cost, and a move to it is the finish. */
#ifndef MLO_BOUND_NETWORK_H
#define MLO_BOUND_NETWORK_H

#include "model/model.h"

#define FAR_AWAY 1e30F /* A distance where there is no way. Sums of it stay finite. */

struct network {
    struct arena arena;
    const struct model *model;
    struct run *run;
    int size, words;       /* As in the model. */
    int exits, exit_words; /* The starts included, and the words of a set of them. */
    int first_start;
    size_t stride;    /* Of a row of exits: whole strips. */
    int *owner;       /* By exit. */
    int *first_exit;  /* By megalopolis and depot, with one more at the end. */
    struct rows jobs; /* By exit: those that a better route could use. */
    bool possible;    /* If false, no better route exists and the rest is not filled in. */

    uint64_t *ancestors, *descendants; /* With what the rules force. Empty for the depot. */
    uint64_t *done, *later; /* By exit: surely done and surely remaining when it is left. */
    double *cost;           /* cost[head * stride + tail]; infinite if no route has the move. */
    double *least;          /* By megalopolis and depot: the cheapest move to it, or 0. */
    double *least_job;      /* The same for its jobs. */
    float
        *distance; /* By megalopolis, then exit: in units of the scale, jobs aside. A guide only. */
    double scale;  /* What a short move costs, jobs aside. */
};

/* Whether the tables, which grow with the square of the exits, are of a sensible size. */
bool mlo_network_fits(const struct model *model);

/* Leaves out jobs that only routes dearer than `ceiling` can use. Release it in any case. */
megalo_error mlo_network_build(struct network *network, const struct model *model, struct run *run,
                               double ceiling);

/* The cost of a move to a megalopolis when those of `done` are known to be done. */
double mlo_network_move(const struct network *network, int tail, int head, const uint64_t *done);

static inline double network_cost(const struct network *network, int tail, int head)
{
    return network->cost[(size_t)head * network->stride + (size_t)tail];
}

/* How many workers are worth waking for this much work: one for each tenth of a millisecond. */
static inline int workers_for(const struct network *network, int64_t work)
{
    return (int)MIN(network->run->workers, 1 + work / 100000);
}

/* One row of a table of sets of megalopolises. */
static inline uint64_t *network_row(const struct network *network, uint64_t *table, int row)
{
    return table + (size_t)row * (size_t)network->words;
}

/* Whether the rule "closed once k is done" holds for some job that ends at the exit. */
bool mlo_network_closes(const struct network *network, int k, int exit);

#endif
