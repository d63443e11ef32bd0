#include "bound/loads/blend.h"

#include "base/sort.h"

#include <string.h>

enum {
    SAMPLES = 500,      /* They place a tenth of the arcs within a seventh of itself. */
    SHARED_ARCS = 20000 /* With fewer, a weighing is over before a second worker has woken. */
};

static bool make_room(struct blend *blend, size_t vertices)
{
    const struct network *network = blend->network;
    struct memory *memory = network->run->memory;
    if (!blend->factors)
        blend->factors = mlo_alloc(memory, network->stride, sizeof(double));
    if (!blend->visits)
        blend->visits = mlo_alloc(memory, 2 * network->stride, sizeof(double));
    return blend->factors && blend->visits &&
           mlo_grow(memory, &blend->first_arc, &blend->first_room, vertices + 1, sizeof(int)) &&
           mlo_grow(memory, &blend->before, &blend->before_room, vertices, sizeof(double)) &&
           mlo_grow(memory, &blend->after, &blend->after_room, vertices, sizeof(double));
}

static bool make_arc_room(struct blend *blend)
{
    size_t needed = (size_t)blend->arc_count + (size_t)blend->network->exits;
    return needed <= blend->arc_room || mlo_grow(blend->network->run->memory, &blend->arcs,
                                                 &blend->arc_room, needed, sizeof *blend->arcs);
}

double mlo_blend_quantile(const struct load_graph *graph, double part)
{
    struct keyed samples[SAMPLES];
    for (int i = 0, v = 0; i < SAMPLES; i++) {
        int a = (int)((i + 0.5) * graph->arc_count / SAMPLES);
        for (int end = graph->vertex_count; end - v > 1;) {
            int middle = v + (end - v) / 2;
            if (graph->vertices[middle].first_arc <= a)
                v = middle;
            else
                end = middle;
        }
        const struct graph_arc *arc = &graph->arcs[a];
        samples[i] =
            (struct keyed){graph->before[v] + graph_price(graph, arc) + graph->after[arc->head], i};
    }
    mlo_sort_keyed(samples, SAMPLES);
    return samples[(int)(fmin(part, 1) * (SAMPLES - 1))].key;
}

void mlo_blend_lease(struct load_graph *graph, double limit, int lease)
{
    for (int v = 0; v < graph->vertex_count && !graph_poll(graph, 0, v, 1); v++) {
        double room = limit - graph->before[v];
        if (!(graph->after[v] <= room))
            continue;
        for (int a = graph->vertices[v].first_arc; a < graph->vertices[v + 1].first_arc; a++) {
            struct graph_arc *arc = &graph->arcs[a];
            bool cheap = graph_price(graph, arc) + graph->after[arc->head] <= room;
            arc->lease = cheap ? (uint16_t)MAX(lease, arc->lease) : arc->lease;
        }
    }
}

/* Weights are taken against the cheapest way on from each vertex, so they are at most 1. */
static bool take_arcs(struct blend *blend, struct load_graph *graph, int *numbers,
                      double temperature)
{
    double coldness = 1 / temperature;
    blend->first_arc[0] = blend->arc_count = 0;
    blend->vertex_count = 1;
    if (!make_arc_room(blend))
        return false;
    for (int v = 0; v < graph->network->model->start_count; v++) {
        blend->arcs[blend->arc_count++] =
            (struct blend_arc){0, v, graph->vertices[v].exit,
                               expf((float)((graph->least - graph->after[v]) * coldness))};
        numbers[v] = 1;
    }
    numbers[graph->vertex_count - 1] = 1;
    for (int v = 0; v < graph->vertex_count; v++) {
        if (graph_poll(graph, 0, v, 1))
            return true;
        if (numbers[v] == 0)
            continue;
        if (!make_arc_room(blend))
            return false;
        numbers[v] = blend->vertex_count++;
        blend->first_arc[numbers[v]] = blend->arc_count;
        for (int a = graph->vertices[v].first_arc; a < graph->vertices[v + 1].first_arc; a++) {
            struct graph_arc *arc = &graph->arcs[a];
            if (arc->lease == 0)
                continue;
            double rest = graph_price(graph, arc) + graph->after[arc->head];
            arc->lease--;
            if (rest == INFINITY)
                continue;
            numbers[arc->head] = 1;
            blend->arcs[blend->arc_count++] =
                (struct blend_arc){numbers[v], arc->head, arc->exit,
                                   expf((float)((graph->after[v] - rest) * coldness))};
        }
    }
    for (int a = 0; a < blend->arc_count; a++)
        blend->arcs[a].head = numbers[blend->arcs[a].head];
    blend->first_arc[blend->vertex_count] = blend->arc_count;
    blend->middle = blend->arcs[blend->arc_count / 2].tail;
    mlo_run_checkpoint(graph->network->run, 10 * (int64_t)blend->arc_count);
    return true;
}

megalo_error mlo_blend_take(struct blend *blend, struct load_graph *graph, double temperature)
{
    struct run *run = graph->network->run;
    /* By vertex of the graph: its number in the blend, or 1 if it is reached but has none yet. */
    int *numbers = mlo_alloc(run->memory, (size_t)graph->vertex_count, sizeof(int));
    blend->network = graph->network;
    bool done = numbers && make_room(blend, (size_t)graph->vertex_count + 1) &&
                take_arcs(blend, graph, numbers, temperature);
    mlo_free(run->memory, numbers);
    return done ? MEGALO_OK : MEGALO_ERROR_MEMORY;
}

void mlo_blend_release(struct blend *blend)
{
    if (!blend->network)
        return;
    struct memory *memory = blend->network->run->memory;
    mlo_free(memory, blend->arcs);
    mlo_free(memory, blend->first_arc);
    mlo_free(memory, blend->factors);
    mlo_free(memory, blend->before);
    mlo_free(memory, blend->after);
    mlo_free(memory, blend->visits);
}

/* One sweep runs forward and one backward. In the first phase each takes its own half of the arcs.
 * In the second it takes the other half, where it now has all it needs to count the visits. */
struct blend_phase {
    struct blend *blend;
    int workers;
    bool second;
};

static void sweep_forward(const struct blend *blend, bool second)
{
    const struct blend_arc *middle = blend->arcs + blend->first_arc[blend->middle];
    const double *restrict factors = blend->factors;
    double *restrict before = blend->before;
    double *restrict visits = blend->visits;
    if (!second) {
        memset(before, 0, (size_t)blend->vertex_count * sizeof(double));
        before[0] = 1;
        for (const struct blend_arc *arc = blend->arcs; arc < middle; arc++)
            before[arc->head] += before[arc->tail] * (arc->weight * factors[arc->exit]);
        return;
    }
    for (const struct blend_arc *arc = middle; arc < blend->arcs + blend->arc_count; arc++) {
        double weight = before[arc->tail] * (arc->weight * factors[arc->exit]);
        before[arc->head] += weight;
        visits[arc->exit] += weight * blend->after[arc->head];
    }
}

static void sweep_backward(const struct blend *blend, bool second)
{
    const struct blend_arc *middle = blend->arcs + blend->first_arc[blend->middle];
    const double *restrict factors = blend->factors;
    double *restrict after = blend->after;
    double *restrict visits = blend->visits + blend->network->stride;
    if (!second) {
        memset(after, 0, (size_t)blend->vertex_count * sizeof(double));
        after[blend->vertex_count - 1] = 1;
        for (const struct blend_arc *arc = blend->arcs + blend->arc_count; arc-- > middle;)
            after[arc->tail] += after[arc->head] * (arc->weight * factors[arc->exit]);
        return;
    }
    for (ptrdiff_t a = middle - blend->arcs - 1; a >= 0; a--) {
        const struct blend_arc *arc = &blend->arcs[a];
        double weight = after[arc->head] * (arc->weight * factors[arc->exit]);
        after[arc->tail] += weight;
        visits[arc->exit] += weight * blend->before[arc->tail];
    }
}

static void sweep(void *context, int worker)
{
    const struct blend_phase *weighing = context;
    if (worker == 0)
        sweep_forward(weighing->blend, weighing->second);
    if (worker == weighing->workers - 1)
        sweep_backward(weighing->blend, weighing->second);
}

double mlo_blend_weigh(struct blend *blend, const double *shifts, double *visits)
{
    const struct network *network = blend->network;
    struct run *run = network->run;
    struct blend_phase weighing = {blend, MIN(run->workers, blend->arc_count < SHARED_ARCS ? 1 : 2),
                                   false};
    for (int x = 0; x < network->exits; x++)
        blend->factors[x] = x < network->first_start ? exp(shifts[network->owner[x]]) : 1;
    memset(blend->visits, 0, 2 * network->stride * sizeof(double));
    for (int phase = 0; phase < 2; phase++) {
        if (mlo_run_checkpoint(run, (int64_t)blend->arc_count + 10 * (int64_t)network->exits))
            return NAN;
        weighing.second = phase == 1;
        mlo_run_parallel(run, weighing.workers, sweep, &weighing);
    }
    double whole = blend->after[0];
    double all = 0;
    memset(visits, 0, (size_t)network->size * sizeof(double));
    for (int x = 0; x < network->first_start; x++) {
        double count = (blend->visits[x] + blend->visits[network->stride + (size_t)x]) / whole;
        visits[network->owner[x]] += count;
        all += count;
    }
    return isfinite(all) ? log(whole) : NAN;
}

double mlo_blend_heaviest(struct blend *blend)
{
    double *heaviest = blend->before;
    memset(heaviest, 0, (size_t)blend->vertex_count * sizeof(double));
    heaviest[0] = 1;
    for (const struct blend_arc *arc = blend->arcs; arc < blend->arcs + blend->arc_count; arc++) {
        double weight = heaviest[arc->tail] * (arc->weight * blend->factors[arc->exit]);
        heaviest[arc->head] = MAX(weight, heaviest[arc->head]);
    }
    mlo_run_checkpoint(blend->network->run, blend->arc_count);
    return log(heaviest[blend->vertex_count - 1]);
}

int mlo_blend_draw(const struct blend *blend, struct random *random, int *exits, int most)
{
    int count = 0;
    for (int v = 0; count < most && blend->first_arc[v] < blend->first_arc[v + 1];) {
        const struct blend_arc *arc = blend->arcs + blend->first_arc[v];
        const struct blend_arc *last = blend->arcs + blend->first_arc[v + 1] - 1;
        for (double left = random_unit(random) * blend->after[v]; arc < last; arc++) {
            left -= blend->after[arc->head] * (arc->weight * blend->factors[arc->exit]);
            if (left < 0)
                break;
        }
        if (arc->exit < blend->network->first_start)
            exits[count++] = arc->exit;
        v = arc->head;
    }
    return count;
}
