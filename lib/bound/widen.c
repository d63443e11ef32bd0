/* Finds new columns. States with columns keep their potentials; the others get the price of their
 * cheapest way to one of those. An arc is attractive if it costs little more than its tail's
 * potential, and joins together with the rest of that way. */
#include "bound/program.h"

#include <string.h>

enum { SWEEPS = 5 };

#define ATTRACTIVE 0.02 /* Of the scale. */

struct widener {
    struct program *program;
    struct relaxation *relaxation;
    double *values; /* By state, from NO_STATE. */
    bool *held;     /* By state: it has a column. */
    struct far_heads heads;
    double *far;   /* By point: the best far move's price and value. */
    int *far_head; /* By point: where that move goes, or -1 if not yet looked up. */
    int *taken;    /* By point: 1 more than the last state with a column to it. */
};

struct pick {
    int head;
    double extra, value;
};

static void sweep(struct widener *widener, bool backward)
{
    const struct relaxation *relaxation = widener->relaxation;
    const struct states *states = &relaxation->states;
    const struct network *network = &relaxation->network;
    mlo_far_heads_gather(&widener->heads, relaxation, widener->values);
    mlo_relaxation_far(relaxation, &widener->heads, 0, 1, widener->far);
    for (int i = 0; i < states->count; i++) {
        int u = backward ? states->count - 1 - i : i;
        if (widener->held[u])
            continue;
        const struct state *state = &states->items[u];
        double near = states_best_arc(states, state, relaxation->near_prices, widener->values);
        widener->values[u] = MIN(near, widener->far[state->point]);
    }
    mlo_run_checkpoint(network->run, (int64_t)states->arc_count + 4 * (int64_t)states->count +
                                         (int64_t)network->points * widener->heads.count / 6);
}

static int best_far_head(struct widener *widener, int tail)
{
    const struct network *network = &widener->relaxation->network;
    const double *prices = widener->relaxation->far_prices + tail;
    double best = INFINITY;
    if (widener->far_head[tail] >= 0)
        return widener->far_head[tail];
    for (int head = 0; head < network->points; head++) {
        double value = prices[(size_t)head * network->stride] + widener->values[head];
        if (value < best) {
            best = value;
            widener->far_head[tail] = head;
        }
    }
    mlo_run_poll(network->run, 0, 2 * (int64_t)network->points);
    return widener->far_head[tail];
}

/* The best arc of a state that is below `limit` and is not yet a column; else its head is -1. */
static struct pick choose(struct widener *widener, int u, double limit)
{
    const struct states *states = &widener->relaxation->states;
    const struct state *state = &states->items[u];
    struct pick best = {NO_STATE, 0, limit};
    size_t arc = state->first_arc;
    for (int m = states->first_move[state->point]; m < states->first_move[state->point + 1];
         m++, arc++) {
        double extra = states_extra(states, arc);
        double value =
            widener->relaxation->near_prices[m] + extra + widener->values[states->heads[arc]];
        if (value < best.value && widener->taken[states->moves[m].head] != u + 1)
            best = (struct pick){states->heads[arc], extra, value};
    }
    if (widener->far[state->point] < best.value) {
        int head = best_far_head(widener, state->point);
        if (head >= 0 && widener->taken[head] != u + 1)
            best = (struct pick){head, 0, widener->far[state->point]};
    }
    return best;
}

/* Adds the cheapest way from a state to one that has columns. */
static bool add_way(struct widener *widener, int u)
{
    while (!widener->held[u]) {
        struct pick choice = choose(widener, u, INFINITY);
        widener->held[u] = true;
        widener->program->potentials[u] = widener->values[u] < INFINITY ? widener->values[u] : 0;
        if (choice.head == NO_STATE)
            break;
        if (!mlo_program_add(widener->program, u, choice.head, choice.extra))
            return false;
        u = choice.head;
    }
    return true;
}

/* The successor that each state without columns would choose makes a graph of paths. A cycle in it
 * has a negative price, and no state with columns need lead there. */
static bool add_cycles(struct widener *widener, int *seen)
{
    const struct relaxation *relaxation = widener->relaxation;
    const struct states *states = &relaxation->states;
    double noise = 1e-3 * relaxation->network.scale;
    for (int first = 0; first < states->count; first++) {
        if (widener->held[first] || seen[first] > 0 ||
            !(states_best_arc(states, &states->items[first], relaxation->near_prices,
                              widener->values) < widener->values[first] - noise ||
              widener->far[states->items[first].point] < widener->values[first] - noise))
            continue;
        int u = first;
        while (u != NO_STATE && !widener->held[u] && seen[u] == 0) {
            seen[u] = first + 1;
            u = choose(widener, u, INFINITY).head;
        }
        if (u != NO_STATE && seen[u] == first + 1 && !add_way(widener, u))
            return false;
    }
    mlo_run_poll(relaxation->network.run, 0, 2 * (int64_t)states->arc_count);
    return true;
}

static bool add_attractive(struct widener *widener)
{
    struct program *program = widener->program;
    double margin = ATTRACTIVE * widener->relaxation->network.scale;
    int count = program->column_count;
    for (int c = 0; c < count; c++) {
        int u = program->columns[c].tail;
        widener->taken[program->columns[c].head_point] = u + 1;
        if (c + 1 < count && program->columns[c + 1].tail == u)
            continue;
        struct pick choice = choose(widener, u, widener->values[u] + margin);
        if (choice.head != NO_STATE && !mlo_program_add(program, u, choice.head, choice.extra))
            return false;
    }
    for (int c = 0; c < program->column_count; c++)
        if (!add_way(widener, program->columns[c].head))
            return false;
    /* The potentials of the starts are multipliers too, so they must be kept in step. */
    const struct network *network = &widener->relaxation->network;
    for (int p = network->first_start; p < network->points; p++)
        if (!add_way(widener, p))
            return false;
    return true;
}

static bool widen(struct widener *widener, int *seen)
{
    const struct program *program = widener->program;
    const struct network *network = &widener->relaxation->network;
    for (int u = NO_STATE; u < widener->relaxation->states.count; u++)
        widener->values[u] = INFINITY;
    for (int c = 0; c < program->column_count; c++) {
        int u = program->columns[c].tail;
        widener->held[u] = true;
        widener->values[u] = program->potentials[u];
    }
    for (int s = 0; s < SWEEPS; s++) {
        sweep(widener, s % 2 == 0);
        if (run_stopped(network->run))
            return true;
    }
    mlo_far_heads_gather(&widener->heads, widener->relaxation, widener->values);
    mlo_relaxation_far(widener->relaxation, &widener->heads, 0, 1, widener->far);
    memset(widener->far_head, -1, (size_t)network->points * sizeof(int));
    return add_attractive(widener) && add_cycles(widener, seen);
}

megalo_error mlo_program_widen(struct program *program)
{
    struct relaxation *relaxation = program->relaxation;
    const struct network *network = &relaxation->network;
    megalo_error error = mlo_relaxation_price(relaxation);
    if (!error)
        error = mlo_program_sort(program);
    if (error || run_stopped(network->run))
        return error;
    struct arena arena = arena_on(network->run->memory);
    size_t count = (size_t)relaxation->states.count;
    struct widener widener = {.program = program, .relaxation = relaxation};
    double *values = mlo_take_raw(&arena, count + 1, sizeof(double));
    int *seen = mlo_take(&arena, count, sizeof(int));
    widener.held = mlo_take(&arena, count, sizeof(bool));
    widener.heads.rows = mlo_take(&arena, network->stride, sizeof(uint32_t));
    widener.heads.values = mlo_take(&arena, network->stride, sizeof(double));
    widener.far = mlo_take(&arena, network->stride, sizeof(double));
    widener.far_head = mlo_take(&arena, network->stride, sizeof(int));
    widener.taken = mlo_take(&arena, network->stride, sizeof(int));
    bool failed = arena.failed;
    if (!failed) {
        widener.values = values + 1;
        failed = !widen(&widener, seen);
    }
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}
