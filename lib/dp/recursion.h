/* The Bellman recursion, from the empty list up to a top list, and the trace back down.
 *
 * Two layers are alive at a time. The last few are kept as well; the trace follows them, and the
 * recursion then runs again for the much shorter list that is left. */
#ifndef MLO_DP_RECURSION_H
#define MLO_DP_RECURSION_H

#include "dp/layer.h"
#include "dp/needs.h"

/* Memory that is reused from layer to layer, since fresh pages are dear. */
struct reused_block {
    void *data;
    size_t bytes;
};

/* What the trace needs of layer s. */
struct kept {
    uint16_t *record; /* I(K) for each of this rank's lists; I(K) determines K. */
    int64_t count;
    double total;  /* The lists on all ranks. */
    char *earlier; /* The queues of v_(s-1). */
    size_t *queue_starts;
    double bytes; /* On all ranks together, so that all keep the same layers. */
};

struct recursion {
    const struct model *model;
    struct run *run;
    struct ranks *ranks;
    struct arena arena;
    struct stepper stepper;
    struct family family;
    struct layer layer;
    struct pricer pricer;

    uint64_t *top;
    int start;                     /* Which finish costs apply. */
    const struct profile *profile; /* Of the climb that is under way. */
    bool countable;                /* The whole could be counted, so its parts can. */
    double spare;                  /* Memory beyond the least that is needed. */
    struct keeping keeping;
    double progress_from, progress_span;

    struct reused_block lists, spare_lists, values, spare_values, tallies;
    int64_t *shares, *earlier_shares; /* Every rank's tally of this layer and of the one before. */
    size_t *item_bytes;
    struct kept *kept; /* By layer; those from `first_kept` to the top are filled. */
    int first_kept;
    double kept_bytes;
    double lists_built, positions_valued; /* In the last climb, on all ranks. */
    int64_t *places;                      /* Scratch of the trace, by megalopolis. */
    int *choices;
    double *behind; /* The same, by exit. */
};

/* Release it whatever the result. */
megalo_error mlo_recursion_init(struct recursion *recursion, const struct model *model,
                                struct run *run, struct ranks *ranks, struct step_form form);
void mlo_recursion_release(struct recursion *recursion);

/* Runs from the empty list to `top`, which is not empty and has this profile. Test whether the run
 * has stopped. */
megalo_error mlo_recursion_climb(struct recursion *recursion, const struct profile *profile);

/* The same for a shorter `top`, which it counts itself. It reports no progress. */
megalo_error mlo_recursion_climb_again(struct recursion *recursion);

/* Whether the last climb has kept the values behind a list that is not empty. */
bool mlo_recursion_covers(const struct recursion *recursion, const uint64_t *list);

#endif
