#include "base/assignment.h"

#include "base/compiler.h"

#include <math.h>

void mlo_assigner_init(struct assigner *assigner, const double *costs, int count, size_t stride,
                       struct arena *arena)
{
    *assigner = (struct assigner){.costs = costs, .stride = stride, .count = count};
    assigner->rows = mlo_take(arena, (size_t)count, sizeof(int));
    assigner->through = mlo_take(arena, (size_t)count, sizeof(int));
    assigner->unreached = mlo_take(arena, (size_t)count, sizeof(int));
    assigner->distances = mlo_take(arena, (size_t)count, sizeof(double));
}

/* Lists the columns that may change their row as unreached, and counts them. */
static int list_columns(struct assigner *assigner, const struct assignment *assignment)
{
    int count = 0;
    for (int column = 0; column < assigner->count; column++)
        assigner->rows[column] = UNASSIGNED;
    for (int row = 0; row < assigner->count; row++)
        if (assignment->columns[row] != UNASSIGNED)
            assigner->rows[assignment->columns[row]] = row;
    for (int column = 0; column < assigner->count; column++) {
        int row = assigner->rows[column];
        assigner->distances[column] = INFINITY;
        if (row == UNASSIGNED || !assignment->kept || !assignment->kept[row])
            assigner->unreached[count++] = column;
    }
    return count;
}

/* Shortens the paths by way of one row, and returns where the nearest of the `open` columns stands.
 * A free column wins a tie, as it ends the search. */
static int relax(struct assigner *assigner, const double *duals, int row, double base, int open)
{
    const double *costs = assigner->costs + (size_t)row * assigner->stride;
    double least = INFINITY;
    int nearest = 0;
    for (int i = 0; i < open; i++) {
        int c = assigner->unreached[i];
        double distance = base + (costs[c] - duals[c]);
        assigner->through[c] = distance < assigner->distances[c] ? row : assigner->through[c];
        assigner->distances[c] = distance = MIN(distance, assigner->distances[c]);
        if (distance < least || (distance == least && assigner->rows[c] == UNASSIGNED)) {
            least = distance;
            nearest = i;
        }
    }
    return nearest;
}

bool mlo_assign(struct assigner *assigner, struct assignment *assignment, int new_row)
{
    double *duals = assignment->duals, reached = 0;
    int all = list_columns(assigner, assignment), open = all, column = UNASSIGNED;
    for (int row = new_row; row != UNASSIGNED && reached < INFINITY; row = assigner->rows[column]) {
        const double *costs = assigner->costs + (size_t)row * assigner->stride;
        double base = column == UNASSIGNED ? 0 : reached - (costs[column] - duals[column]);
        int nearest = relax(assigner, duals, row, base, open);
        column = assigner->unreached[nearest];
        assigner->unreached[nearest] = assigner->unreached[--open];
        assigner->unreached[open] = column;
        reached = assigner->distances[column];
    }
    /* Each row that was reached scans the open columns, and listing them costs about four more. */
    assigner->work = (int64_t)(all - open + 4) * (all + open);
    if (reached == INFINITY)
        return false;
    for (int i = open; i < all; i++)
        duals[assigner->unreached[i]] -= reached - assigner->distances[assigner->unreached[i]];
    while (column != UNASSIGNED) {
        int row = assigner->through[column], old = assignment->columns[row];
        assignment->columns[row] = column;
        column = old;
    }
    return true;
}
