/* What the prover and the bounded recursion ask of a lower bound.
 *
 * Each kind of bound sees one form of cost and takes the others as zero, so each is valid on its
 * own. A kind keeps its data in a structure whose first member is a struct bound. */
#ifndef MLO_BOUND_BOUND_H
#define MLO_BOUND_BOUND_H

#include "bound/layer.h"
#include "model/incumbent.h"

struct bound {
    const struct bound_kind *kind;
    const struct model *model;
    struct run *run;
    struct incumbent *best;
    const struct network *network; /* Set by begin(). */
    double root;                   /* On the whole problem, before margin(). Read after open(). */
    double lift;  /* The most that a pass has proved beyond the best root of its time. */
    double share; /* The part of a period that tighten() may take. */
};

struct bound_kind {
    size_t size; /* Of the kind's structure, which starts zeroed. */

    /* For a model that mlo_network_fits(): whether this kind has something to see, and a guess at
     * the work until its bound is worth having. */
    bool (*suits)(const struct model *model);
    double (*first_work)(const struct model *model);

    /* Whether it sees this model so poorly that the others should have a good try first. May be
     * NULL. */
    bool (*waits)(const struct model *model);

    /* The most that it could prove: the cost of the best route as it sees it. May be NULL. */
    double (*reach)(const struct incumbent *best);

    /* Builds the network, and the rest if network->possible. release() follows in any case. */
    megalo_error (*begin)(struct bound *bound);
    void (*release)(struct bound *bound);

    /* Improves the bound until it has used its share of the slice, or has no more to gain. */
    megalo_error (*tighten)(struct bound *bound, const struct slice *slice);

    /* Makes ready for a pass, and close() follows in any case. Either may be NULL. */
    megalo_error (*open)(struct bound *bound);
    void (*close)(struct bound *bound);

    /* The most that rounding can have added to a cost and bound that come to `value`. */
    double (*margin)(const struct bound *bound, double value);

    /* Takes what one pass needs from its arena, which the caller tests. May be NULL. */
    void (*begin_pass)(struct bound *bound, int workers, struct arena *arena);

    /* The position at a start, whose list is full. Its cost is 0, as the first move pays for it. */
    struct position (*start)(struct bound *bound, int start, const uint64_t *list);

    /* Runs on the calling thread before each step. False if memory runs out. May be NULL. */
    bool (*begin_step)(const struct advance *step);

    /* Adds the children of the positions `first` to `end` - 1, which share expander->list and
     * `start`: for each exit the cheapest, if its bound is below expander->limit. There is room for
     * one child at each exit. It runs on any worker. */
    void (*expand)(const struct advance *step, struct expander *expander, int first, int end,
                   int start);
};

static inline bool bound_goes_on(const struct bound *bound, megalo_error error)
{
    return !error && !run_stopped(bound->run) && !incumbent_settled(bound->best);
}

/* A route whose bound reaches this, with no error of rounding, cannot beat the best one. */
double mlo_bound_needed(const struct incumbent *best);

#endif
