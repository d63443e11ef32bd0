/* A route at rest. It obeys the pairs, but may use forbidden steps. */
#ifndef MLO_SEARCH_TOUR_H
#define MLO_SEARCH_TOUR_H

#include <math.h>
#include <stdbool.h>
#include <string.h>

struct tour {
    double cost; /* Comparable only with that of other tours from the same source. */
    int start;
    int *jobs;
};

static inline void tour_copy(struct tour *to, const struct tour *from, int size)
{
    to->cost = from->cost;
    to->start = from->start;
    memcpy(to->jobs, from->jobs, (size_t)size * sizeof *to->jobs);
}

/* Equal costs stand for equal tours. */
static inline bool tour_ties(const struct tour *a, const struct tour *b)
{
    return fabs(a->cost - b->cost) <= 1e-12 * b->cost;
}

#endif
