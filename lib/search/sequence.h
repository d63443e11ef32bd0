/* A route at rest, as the sequence of its jobs. It obeys the pairs, but may use forbidden steps. */
#ifndef MLO_SEARCH_SEQUENCE_H
#define MLO_SEARCH_SEQUENCE_H

#include <math.h>
#include <stdbool.h>
#include <string.h>

/* The part of a cost that rounding may have changed, with room for many additions. */
#define ROUNDING 1e-12

struct sequence {
    double cost; /* Comparable only with that of other routes from the same source. */
    int start;
    int *jobs;
};

static inline void sequence_copy(struct sequence *to, const struct sequence *from, int size)
{
    to->cost = from->cost;
    to->start = from->start;
    memcpy(to->jobs, from->jobs, (size_t)size * sizeof *to->jobs);
}

/* Equal costs stand for equal routes. */
static inline bool sequence_ties(const struct sequence *a, const struct sequence *b)
{
    return fabs(a->cost - b->cost) <= ROUNDING * b->cost;
}

static inline bool is_cheaper(double cost, double than)
{
    return cost < than * (1 - ROUNDING);
}

#endif
