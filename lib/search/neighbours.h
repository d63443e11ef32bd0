/* For each megalopolis, the few that are most likely to come just after it and just before it. */
#ifndef MLO_SEARCH_NEIGHBOURS_H
#define MLO_SEARCH_NEIGHBOURS_H

#include "search/hilbert.h"
#include "search/search_tables.h"

/* Fills the tables' lists and reduced costs, unless the run stops. The curve is empty without
 * coordinates. */
megalo_error mlo_neighbours_build(struct search_tables *tables, const struct hilbert *hilbert);

/* Fills tables->after with the megalopolises nearest in space, in O(N log N). */
megalo_error mlo_neighbours_in_space(struct search_tables *tables, const struct hilbert *hilbert);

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
