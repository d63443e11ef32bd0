/* Finds broken cuts, by a maximum flow from the sources to the targets. */
#include "bound/fixed/separator.h"

#include <math.h>
#include <string.h>

#define BROKEN_BELOW 0.97 /* The fractional route is not exact, so slight breaks mean nothing. */
#define LEAST_FLOW 1e-3   /* Less is within the error of the program. */
#define WIDE_PATH 0.125   /* Eight such paths are enough. */
#define NARROWING 6       /* Three of these reach LEAST_FLOW. */

enum {
    SEPARATION_WORK = 30000000
}; /* For each worker and round. The next round starts elsewhere. */

static void add_edge(struct separator *separator, int tail, int head, double flow)
{
    separator->edges[separator->edge_count] =
        (struct flow_edge){head, separator->first_edge[tail], flow, flow};
    separator->first_edge[tail] = separator->edge_count++;
}

/* An exit without flow takes the side of its neighbour, or flow would slip round the cut. */
static void find_stand_ins(struct separator *separator, int exit, int used_count)
{
    const struct network *network = separator->network;
    int *nearest = separator->stand_ins + (size_t)exit * STAND_INS;
    double distances[STAND_INS];
    for (int k = 0; k < STAND_INS; k++) {
        nearest[k] = -1;
        distances[k] = INFINITY;
    }
    if (separator->first_edge[exit] >= 0) {
        nearest[0] = exit;
        return;
    }
    for (int i = 0; i < used_count; i++) {
        int other = separator->queue[i];
        double distance = network_cost(network, other, exit);
        int k = STAND_INS;
        for (; k > 0 && distance < distances[k - 1]; k--)
            if (k < STAND_INS) {
                distances[k] = distances[k - 1];
                nearest[k] = nearest[k - 1];
            }
        if (k < STAND_INS) {
            distances[k] = distance;
            nearest[k] = other;
        }
    }
}

static void load_moves(struct separator *separator, const struct move_flow *moves, int move_count)
{
    int exits = separator->network->exits;
    memset(separator->first_edge, -1, (size_t)exits * sizeof(int));
    memset(separator->arrival, -1, (size_t)exits * sizeof(int));
    for (int l = 0; l < move_count; l++)
        if (moves[l].flow > LEAST_FLOW) {
            add_edge(separator, moves[l].tail, moves[l].head, moves[l].flow);
            add_edge(separator, moves[l].head, moves[l].tail, 0);
        }
}

/* A task on the separators, which share one table of stand-ins. */
static void share_stand_ins(void *context, int worker)
{
    struct separator *separator = (struct separator *)context + worker;
    const struct network *network = separator->network;
    int used_count = 0;
    for (int x = 0; x < network->exits; x++)
        if (separator->first_edge[x] >= 0)
            separator->queue[used_count++] = x;
    int end = network->exits * (worker + 1) / separator->workers;
    for (int x = network->exits * worker / separator->workers; x < end; x++) {
        find_stand_ins(separator, x, used_count);
        if (x % 16 == 0 && mlo_run_poll(network->run, worker, (int64_t)24 * used_count))
            return;
    }
}

static void assign_roles(struct separator *separator)
{
    const struct network *network = separator->network;
    int words = network->words;
    for (int j = 0; j < network->size; j++) {
        bool removed =
            bits_meet(network_row(network, network->descendants, j), separator->sources, words) ||
            bits_meet(network_row(network, network->ancestors, j), separator->targets, words);
        separator->role[j] = removed                           ? REMOVED
                             : bits_has(separator->sources, j) ? SOURCE
                             : bits_has(separator->targets, j) ? TARGET
                                                               : FREE;
    }
    separator->role[network->size] = bits_count(separator->sources, words) == 0   ? SOURCE
                                     : bits_count(separator->targets, words) == 0 ? TARGET
                                                                                  : REMOVED;
    separator->work += 4 * (int64_t)network->size * words;
}

/* Spreads along edges with at least that much room: forward from the sources, or backward from the
 * targets. Returns an exit of the other end if it meets one, else -1. */
static int spread(struct separator *separator, enum role from, double least_room)
{
    const struct flow_edge *edges = separator->edges;
    int *queue = separator->queue;
    int *arrival = separator->arrival;
    int flip = from == TARGET;
    for (int i = 0; i < separator->reached; i++)
        arrival[queue[i]] = -1;
    int count = separator->end_count;
    int end = -1;
    int64_t work = 0;
    memcpy(queue, separator->ends, (size_t)count * sizeof(int));
    for (int i = 0; i < count && end < 0; i++)
        for (int e = separator->first_edge[queue[i]]; e >= 0; e = edges[e].next, work += 6) {
            int head = edges[e].head;
            if (edges[e ^ flip].room < least_room || arrival[head] >= 0)
                continue;
            enum role role = role_of(separator, head);
            if (role == from || role == REMOVED)
                continue;
            arrival[head] = e;
            queue[count++] = head;
            end = role == FREE ? end : head;
        }
    separator->reached = count;
    separator->work += work + 4 * count;
    return end;
}

static void reset_flow(struct separator *separator, enum role from)
{
    for (int e = 0; e < separator->edge_count; e++)
        separator->edges[e].room = separator->edges[e].flow;
    separator->end_count = 0;
    for (int x = 0; x < separator->network->exits; x++)
        if (separator->first_edge[x] >= 0 && role_of(separator, x) == from)
            separator->ends[separator->end_count++] = x;
    separator->work += separator->edge_count + separator->network->exits;
}

/* If the flow falls short, `arrival` marks the side of the least cut that is next to `from`. Wide
 * paths go first, so that few are needed. */
static bool flow_falls_short(struct separator *separator, enum role from)
{
    struct flow_edge *edges = separator->edges;
    const int *arrival = separator->arrival;
    int flip = from == TARGET;
    double least_room = WIDE_PATH;
    reset_flow(separator, from);
    for (double missing = BROKEN_BELOW; missing > 0;) {
        int end = spread(separator, from, least_room);
        if (end < 0 && least_room < LEAST_FLOW)
            return true;
        if (end < 0) {
            least_room /= NARROWING;
            continue;
        }
        double amount = 1;
        for (int e = arrival[end]; e >= 0; e = arrival[edges[e ^ 1].head])
            amount = MIN(amount, edges[e ^ flip].room);
        for (int e = arrival[end]; e >= 0; e = arrival[edges[e ^ 1].head]) {
            edges[e ^ flip].room -= amount;
            edges[e ^ flip ^ 1].room += amount;
        }
        missing -= amount;
    }
    return false;
}

static enum role side_of(const struct separator *separator, int exit, enum role from)
{
    if (role_of(separator, exit) != FREE)
        return role_of(separator, exit);
    enum role other_end = from == SOURCE ? TARGET : SOURCE;
    for (int k = 0; k < STAND_INS; k++) {
        int near = separator->stand_ins[(size_t)exit * STAND_INS + (size_t)k];
        if (near >= 0 && role_of(separator, near) != REMOVED)
            return role_of(separator, near) == from || separator->arrival[near] >= 0 ? from
                                                                                     : other_end;
    }
    return other_end;
}

/* Adds to `set` the megalopolises whose flow is all on the side of `from`. */
static bool add_enclosed(const struct separator *separator, uint64_t *set)
{
    const struct network *network = separator->network;
    bool grown = false;
    for (int j = 0; j < network->size; j++) {
        bool reached = false;
        bool missed = separator->role[j] != FREE;
        for (int x = network->first_exit[j]; x < network->first_exit[j + 1] && !missed; x++) {
            reached |= separator->arrival[x] >= 0;
            missed = separator->arrival[x] < 0 && separator->first_edge[x] >= 0;
        }
        if (reached && !missed) {
            bits_add(set, j);
            grown = true;
        }
    }
    return grown;
}

static void keep_cut(struct separator *separator, enum role from)
{
    const struct network *network = separator->network;
    struct cut *cut = mlo_cuts_draft(&separator->found, separator->sources, separator->targets);
    for (int x = 0; x < network->exits; x++) {
        enum role side = side_of(separator, x, from);
        if (side != REMOVED)
            bits_add(side == SOURCE ? cut->tails : cut->heads, x);
    }
    mlo_cuts_keep(&separator->found);
    separator->work += 6 * (int64_t)network->exits;
}

/* `source` or `target` is -1 for the depot. */
static void choose_ends(struct separator *separator, int source, int target)
{
    const struct network *network = separator->network;
    memset(separator->sources, 0, (size_t)network->words * sizeof(uint64_t));
    memset(separator->targets, 0, (size_t)network->words * sizeof(uint64_t));
    if (source >= 0)
        bits_add(separator->sources, source);
    if (target >= 0)
        bits_add(separator->targets, target);
    assign_roles(separator);
}

static void try_between(struct separator *separator, int source, int target)
{
    const struct network *network = separator->network;
    choose_ends(separator, source, target);
    enum role from = target >= 0 ? TARGET : SOURCE;
    if (!flow_falls_short(separator, from))
        return;
    if (source < 0)
        mlo_rings_try(separator, from);
    if (source >= 0 && target >= 0) {
        keep_cut(separator, from);
        return;
    }
    /* With more targets, more exits are removed, and fewer moves cross the cut. */
    uint64_t *set = from == TARGET ? separator->targets : separator->sources;
    if (add_enclosed(separator, set)) {
        assign_roles(separator);
        if (!flow_falls_short(separator, from))
            return;
        if (source < 0)
            mlo_rings_try(separator, from);
    }
    keep_cut(separator, from);
    bits_unite(from == TARGET ? separator->entered : separator->left, set, network->words);
}

/* A task on the separators. */
static void try_all(void *context, int worker)
{
    struct separator *separator = (struct separator *)context + worker;
    int turn = separator->turn;
    const struct network *network = separator->network;
    const struct rows *successors = &network->model->successors;
    bool ordered = false;
    for (int j = 0; j < network->size; j++)
        ordered |= bits_count(network_row(network, network->ancestors, j), network->words) > 0;
    int64_t spent = 0;
    /* The golden ratio spreads the turns evenly. */
    int first = (int)((uint64_t)turn * 2654435761U % (uint64_t)network->size);
    int end = network->size * (worker + 1) / separator->workers;
    for (int i = network->size * worker / separator->workers; i < end && spent < SEPARATION_WORK;
         i++) {
        int j = (first + i) % network->size;
        separator->work = 0;
        if (!bits_has(separator->entered, j)) {
            try_between(separator, -1, j);
        } else {
            choose_ends(separator, -1, j);
            mlo_rings_try(separator, TARGET);
        }
        if (ordered && !bits_has(separator->left, j))
            try_between(separator, j, -1);
        int count = successors->first[j + 1] - successors->first[j];
        for (int k = 0; k < MIN(count, 2); k++)
            try_between(separator, j,
                        successors->items[successors->first[j] + (2 * turn + k) % count]);
        spent += separator->work;
        if (mlo_run_poll(network->run, worker, separator->work))
            return;
    }
}

static void take_tables(struct separator *separator, int move_count, struct arena *arena)
{
    const struct network *network = separator->network;
    size_t exits = (size_t)network->exits;
    size_t words = (size_t)network->words;
    separator->edges = mlo_take(arena, 2 * (size_t)move_count, sizeof(struct flow_edge));
    separator->first_edge = mlo_take(arena, exits, sizeof(int));
    separator->role = mlo_take(arena, (size_t)network->size + 1, 1);
    separator->ring = mlo_take(arena, exits, 1);
    separator->reach = mlo_take(arena, exits, sizeof(float));
    separator->ends = mlo_take(arena, exits, sizeof(int));
    separator->arrival = mlo_take(arena, exits, sizeof(int));
    separator->queue = mlo_take(arena, exits, sizeof(int));
    separator->sources = mlo_take(arena, words, sizeof(uint64_t));
    separator->targets = mlo_take(arena, words, sizeof(uint64_t));
    separator->entered = mlo_take(arena, words, sizeof(uint64_t));
    separator->left = mlo_take(arena, words, sizeof(uint64_t));
}

megalo_error mlo_cuts_separate(struct cuts *cuts, const struct move_flow *moves, int move_count,
                               int turn, int *added)
{
    const struct network *network = cuts->network;
    struct arena arena = arena_on(network->run->memory);
    int workers = workers_for(network, (int64_t)20 * network->size * move_count);
    workers = MIN(workers, 1 + network->size / 8);
    int before = cuts->count;
    struct separator *separators = mlo_take(&arena, (size_t)workers, sizeof *separators);
    int *stand_ins = mlo_take(&arena, (size_t)network->exits * STAND_INS, sizeof(int));
    for (int worker = 0; worker < workers && !arena.failed; worker++) {
        struct separator *separator = &separators[worker];
        *separator = (struct separator){
            .network = network, .stand_ins = stand_ins, .turn = turn, .workers = workers};
        mlo_cuts_init(&separator->found, network,
                      MIN(cuts->room, 8 * (1 + network->size / workers)), &arena);
        take_tables(separator, move_count, &arena);
        if (!arena.failed)
            load_moves(separator, moves, move_count);
    }
    bool failed = arena.failed;
    if (!failed)
        mlo_run_parallel(network->run, workers, share_stand_ins, separators);
    if (!failed && !run_stopped(network->run))
        mlo_run_parallel(network->run, workers, try_all, separators);
    for (int worker = 0; worker < workers && !failed; worker++)
        mlo_cuts_adopt(cuts, &separators[worker].found);
    *added = cuts->count - before;
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}
