/* The assignment problem by shortest augmenting paths: each row of a square matrix of costs gets a
 * column of its own, and the sum of those costs is least. */
#ifndef MLO_BASE_ASSIGNMENT_H
#define MLO_BASE_ASSIGNMENT_H

#include "base/memory.h"

enum { UNASSIGNED = -1 };

/* A best assignment of some of the rows. The caller owns the arrays. */
struct assignment {
    int *columns;  /* By row, or UNASSIGNED. */
    double *duals; /* By column. With these taken off, a row's own column is its cheapest. */
    bool *kept;    /* By row: it must keep its column. May be NULL. */
};

struct assigner {
    const double *costs;
    size_t stride;
    int count;
    int64_t work; /* Of the last call. */
    /* By column. */
    int *rows, *through, *unreached;
    double *distances;
};

/* Takes its memory from the arena; test arena->failed. */
void mlo_assigner_init(struct assigner *assigner, const double *costs, int count, size_t stride,
                       struct arena *arena);

/* Gives a column to a row that has none. False if every way to do so has an infinite cost. */
bool mlo_assign(struct assigner *assigner, struct assignment *assignment, int new_row);

#endif
