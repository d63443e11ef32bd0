/* For each megalopolis, the few that are most likely to come just after it and just before it. */
#ifndef MLO_SEARCH_NEIGHBOURS_H
#define MLO_SEARCH_NEIGHBOURS_H

#include "search/hilbert.h"
#include "search/terrain.h"

/* Fills the terrain's lists and reduced costs, unless the run stops. The curve is empty without
 * coordinates. `seen`, if not NULL, holds a true price for some moves, as construct.h describes. */
megalo_error mlo_neighbours_build(struct terrain *terrain, const struct hilbert *curve,
                                  const float *seen);

/* Fills terrain->after with the megalopolises nearest in space, in O(N log N). */
megalo_error mlo_neighbours_in_space(struct terrain *terrain, const struct hilbert *curve);

/* Solves the assignment problem on a square matrix, and writes its dual values. */
megalo_error mlo_assignment_duals(const float *costs, int count, struct run *run, double *row_duals,
                                  double *column_duals);

/* Keeps a list sorted. The last one drops out. */
static inline void neighbours_add(struct neighbour *list, int index, float floor)
{
    int i = NEIGHBOURS - 1;
    if (floor >= list[i].floor)
        return;
    for (; i > 0 && list[i - 1].floor > floor; i--)
        list[i] = list[i - 1];
    list[i] = (struct neighbour){index, floor};
}

#endif
