/* How much the groups of a list cost above their floors, now that more is known.
 *
 * A floor counts each bracket that is negative. Once k is done its brackets are gone, and so are
 * the moves that leave it, so the cheapest arc of a group may be dearer: that is the group's rise.
 * The table holds the cheapest arcs of each megalopolis, with a lane for each, and one for the
 * finish. */
#ifndef MLO_BOUND_TERMS_RISES_H
#define MLO_BOUND_TERMS_RISES_H

#include "bound/terms/floors.h"

/* Values are whole numbers of `quantum`, whose sums are exact in floats and so do not drift. */
struct rise_table {
    const struct flows *flows;
    double quantum;
    float most; /* One value is never more. It stands for the gap. */
    /* A slot is one entry: the moves into it, then its jobs. The last takes all other entries. */
    int slots, move_rows, job_rows;
    size_t cells;
    float *floors;
    float *gains; /* All the cells for each megalopolis: what they gain once it is done. */
    int *first_leaving, *leaving; /* By megalopolis: the cells of the moves that leave it. */
};

/* A worker's copy of the values, for one list at a time. */
struct riser {
    const struct rise_table *table;
    uint64_t *list;
    float *values;
    float *rises; /* By megalopolis, and for the finish. */
    float *moves, *jobs;
};

/* Takes its memory from the arena of the floors, which must be indexed with this gap. */
megalo_error mlo_rise_table_build(struct rise_table *table, struct floors *floors, double gap);

/* The list starts full. */
void mlo_riser_init(struct riser *riser, const struct rise_table *table, struct arena *arena);

/* Returns the work that it took. */
int64_t mlo_riser_set_list(struct riser *riser, const uint64_t *list);

/* Sets the rises under the list for moves that leave one of its members, and returns their sum in
 * units over the list and the finish. Unless it is -1, `last` is a member that has just been done.
 */
double mlo_riser_find(struct riser *riser, const int *members, int count, int last);

#endif
