/* The processes that share a recursion. With one, every function here does next to nothing.
 *
 * Each joint operation starts with the same vote on whether to go on. So a rank in trouble can
 * leave from anywhere with one last vote, and it meets the others at their next one. */
#ifndef MLO_DP_RANKS_H
#define MLO_DP_RANKS_H

#include "base/run.h"
#include "megalo/ranks.h"

enum { MOST_RANKS = 65536 };

struct ranks {
    int self, count;
    int neighbours; /* The ranks on this machine. */
    megalo_maximum_fn maximum;
    megalo_exchange_fn exchange;
    void *user;
    bool parted; /* A vote went against going on, and every rank knows. */
};

/* The part of a layer to allow for on one rank. Lists are dealt evenly, but differ in size. */
static inline double rank_share(const struct ranks *ranks)
{
    return ranks->count > 1 ? 1.25 / ranks->count : 1;
}

/* Says whether no rank has stopped. If one has, all runs get its stop, error and message. */
bool mlo_ranks_vote(struct ranks *ranks, struct run *run);

/* Votes, then takes the maximum of each value over the ranks. */
bool mlo_ranks_maximum(struct ranks *ranks, struct run *run, int64_t *values, size_t count);

/* The same for one number that is not negative. */
bool mlo_ranks_greatest(struct ranks *ranks, struct run *run, double *number);

/* Queues that are spread over the ranks in order, and are to be cut at other places. */
struct reshare {
    int queue_count;
    const size_t *item_bytes; /* By queue. */
    /* Items of queue q on rank r, now and afterwards, at [r * stride + q]. */
    const int64_t *held, *wanted;
    size_t stride;
    const char *from; /* This rank's parts, one after another. */
    char *to;
};

/* Votes, then moves the items in rounds of bounded size. Returns only memory errors; test whether
 * the run has stopped. */
megalo_error mlo_ranks_reshare(struct ranks *ranks, struct run *run, const struct reshare *reshare);

/* The bytes that a reshare takes besides `to`. */
double mlo_ranks_bytes(const struct ranks *ranks);

#endif
