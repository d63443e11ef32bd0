/* Grows the memories where the flow cheats: it forgets that a megalopolis is done, and then enters
 * it, or takes a job that it has closed. The exits on the way learn to remember it. */
#include "base/sort.h"
#include "bound/fixed/program.h"

#include <string.h>

#define FAINTEST 0.01 /* A weaker cheat is not worth more states. */
/* Of a flow, or of a cost in units of the scale: the program is no more exact. */
#define NOISE 1e-3
#define SLIGHT_DETOUR 0.5 /* In units of the scale: the flow would take it rather than pay. */
#define DECAY 0.8         /* For each exit that must learn: short ways are cheaper to close. */

/* A column with flow, between nodes: the states that the flow uses. */
struct used_column {
    const struct column *column;
    int tail, head; /* The head is -1 if no flow leaves it. */
    double share;   /* Of the flow that leaves the tail. */
};

struct tracker {
    struct relaxation *relaxation;
    struct used_column *arcs;
    int arc_count, node_count;
    int *first_arc;   /* By node, with one more at the end. */
    bool *knows;      /* By node: that the megalopolis in question is done. */
    double *strength; /* By node: of the best way on which it was forgotten. */
    int *arrival;     /* By node: the last arc of that way. */
    int *stack;
    bool *stacked;
    int depth;
    double best; /* The strongest cheat, and its last arc. */
    int best_arc;
};

static void list_arcs(struct tracker *tracker, const struct program *program, int *node_of)
{
    for (int c = 0; c < program->column_count; c++) {
        const struct column *column = &program->columns[c];
        if (column->flow < NOISE)
            continue;
        if (node_of[column->tail] == 0) {
            tracker->first_arc[tracker->node_count] = tracker->arc_count;
            node_of[column->tail] = ++tracker->node_count;
        }
        tracker->arcs[tracker->arc_count++].column = column;
        tracker->strength[tracker->node_count - 1] += column->flow;
    }
    tracker->first_arc[tracker->node_count] = tracker->arc_count;
    for (int i = 0; i < tracker->arc_count; i++) {
        struct used_column *arc = &tracker->arcs[i];
        arc->tail = node_of[arc->column->tail] - 1;
        arc->head = node_of[arc->column->head] - 1;
        arc->share = arc->column->flow / tracker->strength[arc->tail];
    }
}

/* It leaves room for the landmarks that may yet come. Each member doubles the states, and a larger
 * memory gains less than a landmark does. */
static int most_members(const struct states *states)
{
    return MEMORY_SIZE - MOST_LANDMARKS + states->landmark_count;
}

static bool state_knows(const struct relaxation *relaxation, int exit, unsigned mask, int j)
{
    const struct network *network = &relaxation->network;
    for (; mask; mask &= mask - 1)
        if (relaxation->states.memories[exit].members[lowest_bit(mask)] == j)
            return true;
    return bits_has(network_row(network, network->done, exit), j);
}

static bool cheats(const struct relaxation *relaxation, const struct column *column, int j)
{
    const struct network *network = &relaxation->network;
    if (network->owner[column->head_exit] == j)
        return true;
    if (!network->model->has_rules || !mlo_network_closes(network, j, column->head_exit))
        return false;
    uint64_t *done = relaxation->states.known;
    memset(done, 0, (size_t)network->words * sizeof(uint64_t));
    bits_add(done, j);
    return mlo_network_move(network, column->tail_exit, column->head_exit, done) >
           column->cost + NOISE * network->scale;
}

static void pass_on(struct tracker *tracker, int index, double strength, int j)
{
    const struct used_column *arc = &tracker->arcs[index];
    const struct network *network = &tracker->relaxation->network;
    int exit = arc->column->head_exit;
    if (arc->head < 0 || tracker->knows[arc->head] || exit >= network->first_start ||
        bits_has(network_row(network, network->later, exit), j))
        return;
    const struct exit_memory *memory = &tracker->relaxation->states.memories[exit];
    if (memory_bit(memory, j) < 0)
        strength *= memory->count < most_members(&tracker->relaxation->states) ? DECAY : 0;
    if (strength < FAINTEST || strength <= tracker->strength[arc->head])
        return;
    tracker->strength[arc->head] = strength;
    tracker->arrival[arc->head] = index;
    if (!tracker->stacked[arc->head])
        tracker->stack[tracker->depth++] = arc->head;
    tracker->stacked[arc->head] = true;
}

/* Finds the strongest cheat on j: the flow that makes it, less for a long way. */
static void track(struct tracker *tracker, int j)
{
    for (int n = 0; n < tracker->node_count; n++) {
        const struct column *column = tracker->arcs[tracker->first_arc[n]].column;
        tracker->knows[n] =
            state_knows(tracker->relaxation, column->tail_exit, column->tail_mask, j);
        tracker->strength[n] = 0;
    }
    tracker->best = 0;
    for (int i = 0; i < tracker->arc_count; i++)
        if (tracker->knows[tracker->arcs[i].tail])
            pass_on(tracker, i, tracker->arcs[i].column->flow, j);
    int64_t work = 5 * (int64_t)tracker->arc_count;
    while (tracker->depth > 0) {
        int n = tracker->stack[--tracker->depth];
        tracker->stacked[n] = false;
        for (int i = tracker->first_arc[n]; i < tracker->first_arc[n + 1]; i++) {
            double strength = tracker->strength[n] * tracker->arcs[i].share;
            work += 20;
            if (!cheats(tracker->relaxation, tracker->arcs[i].column, j)) {
                pass_on(tracker, i, strength, j);
            } else if (strength > tracker->best) {
                tracker->best = strength;
                tracker->best_arc = i;
            }
        }
    }
    mlo_run_checkpoint(tracker->relaxation->network.run, work);
}

/* The flow would only shift to a neighbouring exit, so those that are hardly a detour learn too.
 */
static bool learn_around(struct relaxation *relaxation, int before, int exit, int after, int j)
{
    const struct network *network = &relaxation->network;
    int owner = network->owner[exit];
    double limit = network_cost(network, before, exit) + network_cost(network, exit, after) +
                   SLIGHT_DETOUR * network->scale;
    bool learnt = false;
    for (int x = network->first_exit[owner]; x < network->first_exit[owner + 1]; x++)
        if (network_cost(network, before, x) + network_cost(network, x, after) <= limit)
            learnt |=
                mlo_states_learn(&relaxation->states, x, j, most_members(&relaxation->states));
    return learnt;
}

static bool close_way(struct tracker *tracker, int j)
{
    bool learnt = false;
    const struct used_column *out = &tracker->arcs[tracker->best_arc];
    for (int left = tracker->node_count; left > 0 && !tracker->knows[out->tail]; left--) {
        const struct used_column *in = &tracker->arcs[tracker->arrival[out->tail]];
        learnt |= learn_around(tracker->relaxation, in->column->tail_exit, out->column->tail_exit,
                               out->column->head_exit, j);
        out = in;
    }
    return learnt;
}

static int close_strongest(struct tracker *tracker, struct keyed *ranks, int most)
{
    const struct network *network = &tracker->relaxation->network;
    int count = 0;
    for (int j = 0; j < network->size && !run_stopped(network->run); j++) {
        track(tracker, j);
        if (tracker->best >= FAINTEST)
            ranks[count++] = (struct keyed){-tracker->best, j};
    }
    mlo_sort_keyed(ranks, (size_t)count);
    int grown = 0;
    for (int i = 0; i < count && grown < most && !run_stopped(network->run); i++) {
        track(tracker, ranks[i].index);
        grown += tracker->best > 0 && close_way(tracker, ranks[i].index);
    }
    return grown;
}

megalo_error mlo_program_remember(struct program *program, int most, int *grown)
{
    struct relaxation *relaxation = program->relaxation;
    struct arena arena = arena_on(relaxation->arena.memory);
    size_t count = (size_t)program->column_count + 1;
    struct tracker tracker = {.relaxation = relaxation};
    int *node_of = mlo_take(&arena, (size_t)relaxation->states.count, sizeof(int));
    struct keyed *ranks = mlo_take(&arena, (size_t)relaxation->network.size, sizeof *ranks);
    tracker.arcs = mlo_take(&arena, count, sizeof(struct used_column));
    tracker.first_arc = mlo_take(&arena, count, sizeof(int));
    tracker.knows = mlo_take(&arena, count, sizeof(bool));
    tracker.strength = mlo_take(&arena, count, sizeof(double));
    tracker.arrival = mlo_take(&arena, count, sizeof(int));
    tracker.stack = mlo_take(&arena, count, sizeof(int));
    tracker.stacked = mlo_take(&arena, count, sizeof(bool));
    bool failed = arena.failed;
    if (!failed) {
        list_arcs(&tracker, program, node_of);
        *grown = close_strongest(&tracker, ranks, most);
    }
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}
