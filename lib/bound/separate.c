/* Finds broken cuts, by a maximum flow from the sources to the targets. */
#include "bound/separator.h"

#include <math.h>
#include <string.h>

#define BROKEN_BELOW 0.97 /* The fractional route is not exact, so slight breaks mean nothing. */
#define LEAST_FLOW 1e-3

enum { SEPARATION_WORK = 30000000 };

static void add_edge(struct separator *separator, int tail, int head, double flow)
{
    separator->edges[separator->edge_count] =
        (struct edge){head, separator->first_edge[tail], flow, flow};
    separator->first_edge[tail] = separator->edge_count++;
}

/* A point without flow takes the side of its neighbour, or flow would slip round the cut. */
static void find_stand_ins(struct separator *separator, int point, int used_count)
{
    const struct network *network = separator->network;
    int *nearest = separator->stand_ins + (size_t)point * STAND_INS;
    double distances[STAND_INS];
    for (int k = 0; k < STAND_INS; k++) {
        nearest[k] = -1;
        distances[k] = INFINITY;
    }
    if (separator->first_edge[point] >= 0) {
        nearest[0] = point;
        return;
    }
    for (int i = 0; i < used_count; i++) {
        int other = separator->queue[i];
        double distance = network_cost(network, other, point);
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

static void load_streams(struct separator *separator, const struct stream *streams,
                         int stream_count)
{
    int points = separator->network->points;
    memset(separator->first_edge, -1, (size_t)points * sizeof(int));
    for (int l = 0; l < stream_count; l++)
        if (streams[l].flow > LEAST_FLOW) {
            add_edge(separator, streams[l].tail, streams[l].head, streams[l].flow);
            add_edge(separator, streams[l].head, streams[l].tail, 0);
        }
    int used_count = 0;
    for (int p = 0; p < points; p++)
        if (separator->first_edge[p] >= 0)
            separator->queue[used_count++] = p;
    for (int p = 0; p < points; p++)
        find_stand_ins(separator, p, used_count);
    mlo_run_poll(separator->network->run, 0, 2 * (int64_t)used_count * (points - used_count));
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

/* Spreads along edges with room: forward from the sources, or backward from the targets. Returns a
 * point of the other end if it meets one, else -1. */
static int spread(struct separator *separator, enum role from)
{
    int count = 0;
    int flip = from == TARGET;
    for (int p = 0; p < separator->network->points; p++) {
        separator->arrival[p] = -1;
        if (role_of(separator, p) == from)
            separator->queue[count++] = p;
    }
    separator->work += separator->network->points;
    for (int i = 0; i < count; i++)
        for (int e = separator->first_edge[separator->queue[i]]; e >= 0;
             e = separator->edges[e].next) {
            int head = separator->edges[e].head;
            enum role role = role_of(separator, head);
            separator->work += 5;
            if (separator->edges[e ^ flip].room < 1e-6 || separator->arrival[head] >= 0 ||
                role == from || role == REMOVED)
                continue;
            separator->arrival[head] = e;
            if (role != FREE)
                return head;
            separator->queue[count++] = head;
        }
    return -1;
}

/* If the flow falls short, `arrival` marks the side of the least cut that is next to `from`. */
static bool flow_falls_short(struct separator *separator, enum role from)
{
    struct edge *edges = separator->edges;
    const int *arrival = separator->arrival;
    int flip = from == TARGET;
    for (int e = 0; e < separator->edge_count; e++)
        edges[e].room = edges[e].flow;
    for (double missing = BROKEN_BELOW; missing > 0;) {
        int end = spread(separator, from);
        if (end < 0)
            return true;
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

static enum role side_of(const struct separator *separator, int point, enum role from)
{
    if (role_of(separator, point) != FREE)
        return role_of(separator, point);
    enum role other_end = from == SOURCE ? TARGET : SOURCE;
    for (int k = 0; k < STAND_INS; k++) {
        int near = separator->stand_ins[(size_t)point * STAND_INS + (size_t)k];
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
        for (int p = network->first_point[j]; p < network->first_point[j + 1] && !missed; p++) {
            reached |= separator->arrival[p] >= 0;
            missed = separator->arrival[p] < 0 && separator->first_edge[p] >= 0;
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
    struct cut *cut = mlo_cuts_draft(separator->cuts, separator->sources, separator->targets);
    for (int p = 0; p < network->points; p++) {
        enum role side = side_of(separator, p, from);
        if (side != REMOVED)
            bits_add(side == SOURCE ? cut->tails : cut->heads, p);
    }
    separator->added += mlo_cuts_keep(separator->cuts);
    separator->work += 6 * (int64_t)network->points;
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
        mlo_moats_try(separator, from);
    if (source >= 0 && target >= 0) {
        keep_cut(separator, from);
        return;
    }
    /* With more targets, more points are removed, and fewer moves cross the cut. */
    uint64_t *set = from == TARGET ? separator->targets : separator->sources;
    if (add_enclosed(separator, set)) {
        assign_roles(separator);
        if (!flow_falls_short(separator, from))
            return;
        if (source < 0)
            mlo_moats_try(separator, from);
    }
    keep_cut(separator, from);
    bits_unite(from == TARGET ? separator->entered : separator->left, set, network->words);
}

static void try_all(struct separator *separator, int turn)
{
    const struct network *network = separator->network;
    const struct rows *successors = &network->model->successors;
    bool ordered = false;
    for (int j = 0; j < network->size; j++)
        ordered |= bits_count(network_row(network, network->ancestors, j), network->words) > 0;
    int64_t spent = 0;
    int first = (int)((uint64_t)turn * 2654435761U % (uint64_t)network->size);
    for (int i = 0; i < network->size && spent < SEPARATION_WORK; i++) {
        int j = (first + i) % network->size;
        separator->work = 0;
        if (!bits_has(separator->entered, j)) {
            try_between(separator, -1, j);
        } else {
            choose_ends(separator, -1, j);
            mlo_moats_try(separator, TARGET);
        }
        if (ordered && !bits_has(separator->left, j))
            try_between(separator, j, -1);
        int count = successors->first[j + 1] - successors->first[j];
        for (int k = 0; k < MIN(count, 2); k++)
            try_between(separator, j,
                        successors->items[successors->first[j] + (2 * turn + k) % count]);
        spent += separator->work;
        if (mlo_run_checkpoint(network->run, separator->work))
            return;
    }
}

megalo_error mlo_cuts_separate(struct cuts *cuts, const struct stream *streams, int stream_count,
                               int turn, int *added)
{
    const struct network *network = cuts->network;
    struct arena arena = arena_on(network->run->memory);
    size_t points = (size_t)network->points;
    size_t words = (size_t)network->words;
    struct separator separator = {.cuts = cuts, .network = network, .turn = turn};
    separator.edges = mlo_take(&arena, 2 * (size_t)stream_count, sizeof(struct edge));
    separator.first_edge = mlo_take(&arena, points, sizeof(int));
    separator.stand_ins = mlo_take(&arena, points * STAND_INS, sizeof(int));
    separator.role = mlo_take(&arena, (size_t)network->size + 1, 1);
    separator.ring = mlo_take(&arena, points, 1);
    separator.reach = mlo_take(&arena, points, sizeof(float));
    separator.arrival = mlo_take(&arena, points, sizeof(int));
    separator.queue = mlo_take(&arena, points, sizeof(int));
    separator.sources = mlo_take(&arena, words, sizeof(uint64_t));
    separator.targets = mlo_take(&arena, words, sizeof(uint64_t));
    separator.entered = mlo_take(&arena, words, sizeof(uint64_t));
    separator.left = mlo_take(&arena, words, sizeof(uint64_t));
    bool failed = arena.failed;
    if (!failed) {
        load_streams(&separator, streams, stream_count);
        try_all(&separator, turn);
    }
    *added = separator.added;
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}
