#include "bound/fixed/table.h"

#include "bound/fixed/far.h"

#include <float.h>
#include <string.h>

enum { STATES_AT_ONCE = 2048 }; /* Between looks at the clock: under a tenth of a millisecond. */

/* One step of the walks, in two halves that the workers share: far moves, then states. */
struct walker {
    const struct relaxation *relaxation;
    int workers, left;
    const double *after;
    double *before;
    struct far far;
    int *fewest, *most; /* By exit: the steps that can be left there. */
};

static double walk_from(const struct walker *walker, const struct state *state)
{
    const struct relaxation *relaxation = walker->relaxation;
    if (walker->left < walker->fewest[state->exit] ||
        walker->left > walker->most[state->exit] - bit_count(state->mask))
        return INFINITY;
    double near =
        states_best_arc(&relaxation->states, state, relaxation->near_prices, walker->after);
    return MIN(near, walker->far.best[far_cell(&walker->far, state)]);
}

static void walk_states(void *context, int worker)
{
    const struct walker *walker = context;
    const struct states *states = &walker->relaxation->states;
    for (int first = worker * STATES_AT_ONCE; first < states->count;
         first += walker->workers * STATES_AT_ONCE) {
        int end = MIN(states->count, first + STATES_AT_ONCE);
        for (int u = first; u < end; u++)
            walker->before[u] = walk_from(walker, &states->items[u]);
        if (mlo_run_poll(states->network->run, worker, states_work(states, first, end)))
            return;
    }
}

static double *layer(const struct table *table, int index)
{
    return table->walks + (size_t)index * ((size_t)table->relaxation->states.count + 1) + 1;
}

/* Returns the values of the walks with all steps left. */
static const double *walk_all(struct table *table, struct walker *walker)
{
    const struct relaxation *relaxation = table->relaxation;
    const struct network *network = &relaxation->network;
    const struct states *states = &relaxation->states;
    for (int x = 0; x < network->exits; x++) {
        walker->fewest[x] = bits_count(network_row(network, network->later, x), network->words);
        walker->most[x] =
            network->size - bits_count(network_row(network, network->done, x), network->words);
    }
    walker->before = layer(table, 1);
    for (int u = NO_STATE; u < states->count; u++)
        walker->before[u] = INFINITY;
    for (int x = network->first_start; x < network->exits; x++)
        walker->before[x] = relaxation->starts[x - network->first_start];
    for (int left = 0; left <= network->size && !run_stopped(network->run); left++) {
        walker->left = left;
        walker->after = walker->before;
        walker->before = layer(table, left);
        walker->before[NO_STATE] = INFINITY;
        mlo_far_value(&walker->far, walker->after);
        mlo_run_parallel(network->run, walker->workers, walk_states, walker);
        mlo_run_checkpoint(network->run, 0);
    }
    return walker->before;
}

megalo_error mlo_table_build(struct table *table, struct relaxation *relaxation)
{
    const struct network *network = &relaxation->network;
    *table = (struct table){.arena = arena_on(network->run->memory), .relaxation = relaxation};
    megalo_error error = mlo_relaxation_price(relaxation);
    if (error || run_stopped(network->run))
        return error;
    struct arena *arena = &table->arena;
    struct walker walker = {.relaxation = relaxation};
    table->walks =
        mlo_take_raw(arena, ((size_t)network->size + 1) * ((size_t)relaxation->states.count + 1),
                     sizeof(double));
    walker.workers = workers_for(network, (int64_t)relaxation->states.arc_count);
    mlo_far_init(&walker.far, relaxation, arena);
    walker.fewest = mlo_take(arena, network->stride, sizeof(int));
    walker.most = mlo_take(arena, network->stride, sizeof(int));
    if (arena->failed)
        return MEGALO_ERROR_MEMORY;

    const double *walks = walk_all(table, &walker);
    table->root = INFINITY;
    for (int x = network->first_start; x < network->exits; x++)
        table->root = MIN(table->root, walks[x] - relaxation->starts[x - network->first_start]);
    for (int j = 0; j <= network->size; j++)
        table->root += relaxation->visits[j];
    for (int c = 0; c < relaxation->cuts.count; c++)
        table->root += relaxation->cuts.items[c].multiplier;
    table->root += relaxation->combs.credit;
    return MEGALO_OK;
}

void mlo_table_release(struct table *table)
{
    mlo_arena_release(&table->arena);
}

/* Rounding is monotone, so a bound is at most the rounded sum along any true route. That sum has
 * fewer than `roundings` operations, and none of its parts exceeds `size`. */
double mlo_table_margin(const struct table *table, double value)
{
    const struct relaxation *relaxation = table->relaxation;
    double steps = relaxation->network.size + 2.0;
    double roundings = 13 * steps + relaxation->cuts.count;
    double size = fmin(fabs(value), DBL_MAX / 2) + 2 * steps * relaxation->magnitude;
    return roundings * (DBL_EPSILON / 2) * size;
}
