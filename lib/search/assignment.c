/* The assignment problem by shortest augmenting paths.
 *
 * On asymmetric costs a good route uses moves that are cheap after its duals are taken off, which
 * are often not the cheapest ones. */
#include "search/neighbours.h"

struct assignment {
    const float *costs;
    int count;
    double *row_duals, *column_duals, *distance;
    int *row_of;  /* By column. */
    int *through; /* The column before each on its shortest path. */
    int *columns; /* Those not reached yet come first. */
};

/* Relaxes the paths through one row, and returns where the nearest of the `open` columns stands. */
static int relax(struct assignment *state, int row, int column, double reached, int open)
{
    const float *costs = state->costs + (size_t)row * (size_t)state->count;
    double base = reached - state->row_duals[row];
    double least = INFINITY;
    int nearest = 0;
    for (int i = 0; i < open; i++) {
        int c = state->columns[i];
        double distance = base + costs[c] - state->column_duals[c];
        if (distance < state->distance[c]) {
            state->distance[c] = distance;
            state->through[c] = column;
        }
        distance = state->distance[c];
        if (distance < least || (distance == least && state->row_of[c] == NOBODY)) {
            least = distance;
            nearest = i;
        }
    }
    return nearest;
}

/* Returns the work done. */
static int64_t assign(struct assignment *state, int new_row)
{
    for (int c = 0; c < state->count; c++) {
        state->distance[c] = INFINITY;
        state->columns[c] = c;
    }
    int open = state->count;
    int column = NOBODY;
    double reached = 0;
    for (int row = new_row; row != NOBODY; row = state->row_of[column]) {
        int nearest = relax(state, row, column, reached, open);
        column = state->columns[nearest];
        state->columns[nearest] = state->columns[--open];
        state->columns[open] = column;
        reached = state->distance[column];
    }
    state->row_duals[new_row] += reached;
    for (int i = open + 1; i < state->count; i++) {
        int c = state->columns[i];
        state->row_duals[state->row_of[c]] += reached - state->distance[c];
        state->column_duals[c] -= reached - state->distance[c];
    }
    for (; column != NOBODY; column = state->through[column]) {
        int earlier = state->through[column];
        state->row_of[column] = earlier == NOBODY ? new_row : state->row_of[earlier];
    }
    return 2 * (int64_t)state->count * (state->count - open);
}

megalo_error mlo_assignment_duals(const float *costs, int count, struct run *run, double *row_duals,
                                  double *column_duals)
{
    struct arena arena = arena_on(run->memory);
    struct assignment state = {.costs = costs, .count = count};
    state.row_duals = row_duals;
    state.column_duals = column_duals;
    state.distance = mlo_take(&arena, (size_t)count, sizeof(double));
    state.row_of = mlo_take(&arena, (size_t)count, sizeof(int));
    state.through = mlo_take(&arena, (size_t)count, sizeof(int));
    state.columns = mlo_take(&arena, (size_t)count, sizeof(int));
    bool failed = arena.failed;
    for (int c = 0; !failed && c < count; c++)
        state.row_of[c] = NOBODY;
    /* The duals are feasible after any number of rows, so a hard matrix may be left half done. An
     * ordinary one needs far fewer than 100 passes. */
    int64_t allowance = 100 * (int64_t)count * count;
    for (int row = 0; !failed && row < count && allowance > 0; row++) {
        int64_t work = assign(&state, row);
        allowance -= work;
        if (mlo_run_poll(run, 0, work))
            break;
    }
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}
