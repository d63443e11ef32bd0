/* A list holds the successors of its members, so the lightest one is a closure problem. Each
 * negative weight is a supply that flows along pairs, and each positive one takes in its own size.
 * The least sum is minus the supply that cannot be placed. */
#include "model/least_sum.h"

enum state { UNCERTAIN, REMAINS, DONE };

struct flow {
    const struct model *model;
    unsigned char *states;
    double *excess;  /* By megalopolis: supply still to place if positive, else room to take it. */
    double *carried; /* By pair, numbered as in model->successors. */
    int *queue;
    int *seen, *came_from, *came_by; /* `seen` holds the number of the last search to get there. */
    int search;
    int64_t work;
};

/* Gives a state to all that `rows` lead to from j. False if one has the other state already. */
static bool spread(struct flow *flow, const struct rows *rows, int j, enum state state)
{
    int count = 0;
    flow->queue[count++] = j;
    while (count > 0) {
        int at = flow->queue[--count];
        for (int i = rows->first[at]; i < rows->first[at + 1]; i++) {
            int next = rows->items[i];
            if (flow->states[next] == UNCERTAIN)
                flow->queue[count++] = next;
            else if (flow->states[next] != state)
                return false;
            flow->states[next] = (unsigned char)state;
        }
    }
    return true;
}

static bool mark_certain(struct flow *flow, int left, int entered)
{
    const struct model *model = flow->model;
    const int ends[] = {left, entered};
    for (int i = 0; i < 2; i++)
        if (ends[i] >= 0 && !(spread(flow, &model->predecessors, ends[i], DONE) &&
                              spread(flow, &model->successors, ends[i], REMAINS)))
            return false;
    if ((left >= 0 && flow->states[left] == REMAINS) || (left >= 0 && left == entered))
        return false;
    if (left >= 0)
        flow->states[left] = DONE;
    if (entered >= 0)
        flow->states[entered] = REMAINS;
    return true;
}

static int pair_number(const struct rows *successors, int before, int after)
{
    int low = successors->first[before];
    for (int high = successors->first[before + 1]; low < high;) {
        int middle = low + (high - low) / 2;
        if (successors->items[middle] < after)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void reach(struct flow *flow, int from, int to, int pair, int *count)
{
    flow->work += 5;
    if (flow->seen[to] == flow->search)
        return;
    flow->seen[to] = flow->search;
    flow->came_from[to] = from;
    flow->came_by[to] = pair;
    flow->queue[(*count)++] = to;
}

/* The nearest megalopolis with room: forwards along any pair, or back along one that carries. */
static int find_room(struct flow *flow, int source)
{
    const struct rows *next = &flow->model->successors, *back = &flow->model->predecessors;
    int count = 0;
    flow->search++;
    reach(flow, -1, source, -1, &count);
    for (int head = 0; head < count; head++) {
        int at = flow->queue[head];
        if (flow->excess[at] < 0)
            return at;
        for (int i = next->first[at]; i < next->first[at + 1]; i++)
            reach(flow, at, next->items[i], i, &count);
        for (int i = back->first[at]; i < back->first[at + 1]; i++) {
            int pair = pair_number(next, back->items[i], at);
            if (flow->carried[pair] > 0)
                reach(flow, at, back->items[i], pair, &count);
        }
    }
    return -1;
}

/* Pairs lead to higher numbers, so a step to a lower one goes back along a pair. */
static void carry(struct flow *flow, int source, int sink)
{
    double amount = fmin(flow->excess[source], -flow->excess[sink]);
    for (int at = sink; at != source; at = flow->came_from[at])
        if (flow->came_from[at] > at)
            amount = fmin(amount, flow->carried[flow->came_by[at]]);
    for (int at = sink; at != source; at = flow->came_from[at])
        flow->carried[flow->came_by[at]] += flow->came_from[at] > at ? -amount : amount;
    flow->excess[source] -= amount;
    flow->excess[sink] += amount;
}

static double lightest(struct flow *flow, struct run *run, const double *weights)
{
    int size = flow->model->size;
    double sum = 0;
    for (int j = 0; j < size; j++) {
        sum += flow->states[j] == REMAINS ? weights[j] : 0;
        flow->excess[j] = flow->states[j] == UNCERTAIN ? -weights[j] : 0;
    }
    for (int j = size - 1; j >= 0; j--) {
        for (int sink; flow->excess[j] > 0 && (sink = find_room(flow, j)) >= 0;)
            carry(flow, j, sink);
        sum -= fmax(flow->excess[j], 0);
        if (flow->work > 100000) {
            flow->work = 0;
            /* Not as worker 0, since this may be any thread. */
            if (mlo_run_poll(run, 1, 0))
                return INFINITY;
        }
    }
    return sum;
}

bool mlo_least_sum(const struct model *model, struct run *run, const double *weights, int left,
                   int entered, double *least)
{
    struct arena arena = arena_on(run->memory);
    size_t size = (size_t)model->size + 1;
    struct flow flow = {.model = model};
    flow.states = mlo_take(&arena, size, sizeof *flow.states);
    flow.excess = mlo_take(&arena, size, sizeof *flow.excess);
    flow.carried = mlo_take(&arena, (size_t)model->successors.first[model->size], sizeof(double));
    flow.queue = mlo_take(&arena, 4 * size, sizeof *flow.queue);
    bool ok = !arena.failed;
    if (ok) {
        flow.seen = flow.queue + size;
        flow.came_from = flow.seen + size;
        flow.came_by = flow.came_from + size;
        *least = mark_certain(&flow, left, entered) ? lightest(&flow, run, weights) : INFINITY;
    }
    mlo_arena_release(&arena);
    return ok;
}
