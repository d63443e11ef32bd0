/* Grows the memories where the flow cheats: it forgets that a megalopolis is done, and then enters
 * it, or takes a job that it has closed. The exits on the way learn to remember it. */
#include "base/sort.h"
#include "bound/fixed/program.h"

#include <string.h>

enum { MOST_MEMBERS = 11 }; /* The rest of a memory is kept for landmarks. */

#define FAINTEST 0.01
#define DECAY 0.8 /* For each exit that must learn: short ways are cheaper to close. */

/* A column with flow, between nodes: the states that the flow uses. */
struct passage {
    const struct column *column;
    int tail, head; /* The head is -1 if no flow leaves it. */
    double share;   /* Of the flow that leaves the tail. */
};

struct tracker {
    struct relaxation *relaxation;
    struct passage *passages;
    int passage_count, node_count;
    int *first_passage; /* By node, with one more at the end. */
    bool *knows;        /* By node: that the megalopolis in question is done. */
    double *strength;   /* By node: of the best way on which it was forgotten. */
    int *arrival;       /* By node: the last passage of that way. */
    int *stack;
    bool *stacked;
    int depth;
    double best; /* The strongest cheat, and its last passage. */
    int best_passage;
};

static void list_passages(struct tracker *tracker, const struct program *program, int *node_of)
{
    for (int c = 0; c < program->column_count; c++) {
        const struct column *column = &program->columns[c];
        if (column->flow < 1e-3)
            continue;
        if (node_of[column->tail] == 0) {
            tracker->first_passage[tracker->node_count] = tracker->passage_count;
            node_of[column->tail] = ++tracker->node_count;
        }
        tracker->passages[tracker->passage_count++].column = column;
        tracker->strength[tracker->node_count - 1] += column->flow;
    }
    tracker->first_passage[tracker->node_count] = tracker->passage_count;
    for (int i = 0; i < tracker->passage_count; i++) {
        struct passage *passage = &tracker->passages[i];
        passage->tail = node_of[passage->column->tail] - 1;
        passage->head = node_of[passage->column->head] - 1;
        passage->share = passage->column->flow / tracker->strength[passage->tail];
    }
}

static bool state_knows(const struct relaxation *relaxation, int exit, unsigned mask, int j)
{
    const struct network *network = &relaxation->network;
    for (; mask; mask &= mask - 1)
        if (relaxation->states.recalls[exit].members[lowest_bit(mask)] == j)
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
           column->cost + 1e-3 * network->scale;
}

static void pass_on(struct tracker *tracker, int index, double strength, int j)
{
    const struct passage *passage = &tracker->passages[index];
    const struct network *network = &tracker->relaxation->network;
    int exit = passage->column->head_exit;
    if (passage->head < 0 || tracker->knows[passage->head] || exit >= network->first_start ||
        bits_has(network_row(network, network->later, exit), j))
        return;
    const struct recall *recall = &tracker->relaxation->states.recalls[exit];
    if (recall_place(recall, j) < 0)
        strength *= recall->count < MOST_MEMBERS ? DECAY : 0;
    if (strength < FAINTEST || strength <= tracker->strength[passage->head])
        return;
    tracker->strength[passage->head] = strength;
    tracker->arrival[passage->head] = index;
    if (!tracker->stacked[passage->head])
        tracker->stack[tracker->depth++] = passage->head;
    tracker->stacked[passage->head] = true;
}

/* Finds the strongest cheat on j: the flow that makes it, less for a long way. */
static void track(struct tracker *tracker, int j)
{
    for (int n = 0; n < tracker->node_count; n++) {
        const struct column *column = tracker->passages[tracker->first_passage[n]].column;
        tracker->knows[n] =
            state_knows(tracker->relaxation, column->tail_exit, column->tail_mask, j);
        tracker->strength[n] = 0;
    }
    tracker->best = 0;
    for (int i = 0; i < tracker->passage_count; i++)
        if (tracker->knows[tracker->passages[i].tail])
            pass_on(tracker, i, tracker->passages[i].column->flow, j);
    int64_t work = 5 * (int64_t)tracker->passage_count;
    while (tracker->depth > 0) {
        int n = tracker->stack[--tracker->depth];
        tracker->stacked[n] = false;
        for (int i = tracker->first_passage[n]; i < tracker->first_passage[n + 1]; i++) {
            double strength = tracker->strength[n] * tracker->passages[i].share;
            work += 20;
            if (!cheats(tracker->relaxation, tracker->passages[i].column, j)) {
                pass_on(tracker, i, strength, j);
            } else if (strength > tracker->best) {
                tracker->best = strength;
                tracker->best_passage = i;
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
                   0.5 * network->scale;
    bool learnt = false;
    for (int x = network->first_exit[owner]; x < network->first_exit[owner + 1]; x++)
        if (network_cost(network, before, x) + network_cost(network, x, after) <= limit)
            learnt |= mlo_states_learn(&relaxation->states, x, j, MOST_MEMBERS);
    return learnt;
}

static bool close_way(struct tracker *tracker, int j)
{
    bool learnt = false;
    const struct passage *out = &tracker->passages[tracker->best_passage];
    for (int left = tracker->node_count; left > 0 && !tracker->knows[out->tail]; left--) {
        const struct passage *in = &tracker->passages[tracker->arrival[out->tail]];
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
    tracker.passages = mlo_take(&arena, count, sizeof(struct passage));
    tracker.first_passage = mlo_take(&arena, count, sizeof(int));
    tracker.knows = mlo_take(&arena, count, sizeof(bool));
    tracker.strength = mlo_take(&arena, count, sizeof(double));
    tracker.arrival = mlo_take(&arena, count, sizeof(int));
    tracker.stack = mlo_take(&arena, count, sizeof(int));
    tracker.stacked = mlo_take(&arena, count, sizeof(bool));
    bool failed = arena.failed;
    if (!failed) {
        list_passages(&tracker, program, node_of);
        *grown = close_strongest(&tracker, ranks, most);
    }
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}
