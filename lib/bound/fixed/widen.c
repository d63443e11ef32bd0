/* Finds new columns. States with columns keep their potentials; the others get the price of their
 * cheapest way to one of those. An arc is attractive if it costs little more than its tail's
 * potential, and joins together with the rest of that way. */
#include "bound/fixed/far.h"
#include "bound/fixed/program.h"

#include <string.h>

enum {
    /* Each lengthens the ways by a move or more. Longer ones wait for the next round. */
    SWEEPS = 5,
    /* Between looks at the clock: under a tenth of a millisecond. */
    STATES_AT_ONCE = 2048
};

/* Of the scale. An arc this near to paying off may do so after a descent. */
#define ATTRACTIVE 0.02
#define NOISE 1e-3 /* Of the scale: the program is no more exact. */

struct widener {
    struct program *program;
    struct relaxation *relaxation;
    double *values; /* By state, from NO_STATE. */
    bool *held;     /* By state: it has a column. */
    double *copies; /* Of the values, for each worker but the first. */
    int workers;
    bool backward; /* The direction of the sweep in hand. */
    struct far far;
    int *far_head; /* Beside far.best: where that move goes, or -1 if not yet looked up. */
    int *taken;    /* By exit: 1 more than the last state with a column to it. */
};

struct pick {
    int head;
    double extra, value;
};

static double cheapest_way(const struct widener *widener, int u, const double *values)
{
    const struct relaxation *relaxation = widener->relaxation;
    const struct state *state = &relaxation->states.items[u];
    double near = states_best_arc(&relaxation->states, state, relaxation->near_prices, values);
    return MIN(near, widener->far.best[far_cell(&widener->far, state)]);
}

static double *values_of(const struct widener *widener, int worker)
{
    size_t length = (size_t)widener->relaxation->states.count + 1;
    return worker == 0 ? widener->values : widener->copies + (size_t)(worker - 1) * length + 1;
}

static int first_state(const struct widener *widener, int worker)
{
    return (int)((int64_t)widener->relaxation->states.count * worker / widener->workers);
}

/* A worker sees its own new values at once, and those of the others in the next sweep. */
static void sweep_part(void *context, int worker)
{
    const struct widener *widener = context;
    const struct states *states = &widener->relaxation->states;
    double *values = values_of(widener, worker);
    int first = first_state(widener, worker);
    int end = first_state(widener, worker + 1);
    for (int from = first; from < end; from += STATES_AT_ONCE) {
        int to = MIN(end, from + STATES_AT_ONCE);
        for (int i = from; i < to; i++) {
            int u = widener->backward ? first + end - 1 - i : i;
            if (!widener->held[u])
                values[u] = cheapest_way(widener, u, values);
        }
        if (mlo_run_poll(states->network->run, worker, states_work(states, from, to)))
            return;
    }
}

static void sweep(struct widener *widener)
{
    const struct states *states = &widener->relaxation->states;
    for (int worker = 1; worker < widener->workers; worker++)
        memcpy(values_of(widener, worker) - 1, widener->values - 1,
               ((size_t)states->count + 1) * sizeof(double));
    widener->backward = !widener->backward;
    mlo_run_parallel(states->network->run, widener->workers, sweep_part, widener);
    for (int worker = 1; worker < widener->workers; worker++)
        for (int u = first_state(widener, worker), end = first_state(widener, worker + 1); u < end;
             u++)
            widener->values[u] = values_of(widener, worker)[u];
}

static int best_far_head(struct widener *widener, const struct state *state)
{
    const struct network *network = &widener->relaxation->network;
    const struct states *states = &widener->relaxation->states;
    const double *prices = widener->relaxation->far_prices + state->exit;
    int *best_head = &widener->far_head[far_cell(&widener->far, state)];
    double best = INFINITY;
    if (*best_head >= 0)
        return *best_head;
    for (int head = 0; head < network->exits; head++) {
        double value = prices[(size_t)head * network->stride] +
                       widener->values[states_landing(states, state->landmarks, head)];
        if (value < best) {
            best = value;
            *best_head = head;
        }
    }
    mlo_run_poll(network->run, 0, 2 * (int64_t)network->exits);
    return *best_head;
}

/* The best arc of a state that is below `limit` and is not yet a column; else its head is -1. */
static struct pick choose(struct widener *widener, int u, double limit)
{
    const struct states *states = &widener->relaxation->states;
    const struct state *state = &states->items[u];
    struct pick best = {NO_STATE, 0, limit};
    size_t arc = state->first_arc;
    for (int m = states->first_move[state->exit]; m < states->first_move[state->exit + 1];
         m++, arc++) {
        double extra = states_extra(states, arc);
        double value =
            widener->relaxation->near_prices[m] + extra + widener->values[states->heads[arc]];
        if (value < best.value && widener->taken[states->moves[m].head] != u + 1)
            best = (struct pick){states->heads[arc], extra, value};
    }
    double far = widener->far.best[far_cell(&widener->far, state)];
    if (far < best.value) {
        int head = best_far_head(widener, state);
        if (head >= 0 && widener->taken[head] != u + 1)
            best = (struct pick){states_landing(states, state->landmarks, head), 0, far};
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
    double noise = NOISE * relaxation->network.scale;
    for (int first = 0; first < states->count && !run_stopped(relaxation->network.run); first++) {
        if (first % STATES_AT_ONCE == 0)
            mlo_run_checkpoint(
                relaxation->network.run,
                2 * states_work(states, first, MIN(states->count, first + STATES_AT_ONCE)));
        if (widener->held[first] || seen[first] > 0 ||
            !(cheapest_way(widener, first, widener->values) < widener->values[first] - noise))
            continue;
        int u = first;
        while (u != NO_STATE && !widener->held[u] && seen[u] == 0) {
            seen[u] = first + 1;
            u = choose(widener, u, INFINITY).head;
        }
        if (u != NO_STATE && seen[u] == first + 1 && !add_way(widener, u))
            return false;
    }
    return true;
}

static bool add_attractive(struct widener *widener)
{
    struct program *program = widener->program;
    double margin = ATTRACTIVE * widener->relaxation->network.scale;
    int count = program->column_count;
    for (int c = 0; c < count; c++) {
        int u = program->columns[c].tail;
        widener->taken[program->columns[c].head_exit] = u + 1;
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
    for (int x = network->first_start; x < network->exits; x++)
        if (!add_way(widener, x))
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
    for (int s = 0; s <= SWEEPS; s++) {
        if (s > 0)
            sweep(widener);
        mlo_far_value(&widener->far, widener->values);
        if (mlo_run_checkpoint(network->run, 0))
            return true;
    }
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
    widener.workers = workers_for(network, (int64_t)relaxation->states.arc_count);
    widener.copies =
        mlo_take_raw(&arena, (size_t)(widener.workers - 1) * (count + 1), sizeof(double));
    mlo_far_init(&widener.far, relaxation, &arena);
    size_t cells = network->stride << relaxation->states.landmark_count;
    widener.far_head = mlo_take_raw(&arena, cells, sizeof(int));
    widener.taken = mlo_take(&arena, network->stride, sizeof(int));
    bool failed = arena.failed;
    if (!failed) {
        widener.values = values + 1;
        memset(widener.far_head, -1, cells * sizeof(int));
        failed = !widen(&widener, seen);
    }
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}
