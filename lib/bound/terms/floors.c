#include "bound/terms/floors.h"

#include "base/sort.h"

#include <float.h>

/* Of a sum of some tens of floats in each lane, as a part of their sizes. */
#define FLOAT_SUM_ERROR 4e-6

static double floor_of(const struct flows *flows, const struct flow_arc *arc)
{
    struct bracket_rows rows = flows_brackets(flows, arc);
    double sum = 0, size = fabs(arc->fixed);
    for (int k = 0; k <= flows->size; k++) {
        double bracket = flows_bracket(&rows, k);
        float certainty = flows_certainty(flows, &rows, k);
        double counted = certainty > 0 ? bracket : certainty < 0 ? 0 : MIN(bracket, 0);
        sum += counted;
        size += fabs(counted);
    }
    return arc->fixed + flows_move_extra(flows, arc) + sum - DBL_EPSILON * (flows->size + 4) * size;
}

static double size_of(const float *row, int count)
{
    double size = 0;
    for (int k = 0; k < count; k++)
        size += fabsf(row[k]);
    return size;
}

static void find_errors(struct floors *floors)
{
    const struct flows *flows = floors->flows;
    const struct order_multipliers *order = floors->order;
    double widest = 0, all = 3 * size_of(order->weights, order->count);
    for (int node = 0; node < flows->node_count; node++)
        widest = fmax(widest, size_of(flows_node(flows, node), flows->size + 1));
    for (int j = 0; j < flows->size; j++) {
        widest = fmax(widest, size_of(flows_row(flows, flows->job_extras, j), flows->size));
        all += size_of(flows_row(flows, order->pairs, j), flows->size);
    }
    for (int g = 0; g < flows->group_count; g++)
        all += floors->least[g] < INFINITY ? fabs(floors->least[g]) : 0;
    double additions = (double)flows->size * flows->size + 4.0 * order->count + 64;
    floors->margin = DBL_EPSILON * additions * (all + 16 * widest);
    floors->blur = 2 * FLOAT_SUM_ERROR * widest;
}

megalo_error mlo_floors_find(struct floors *floors, struct flows *flows,
                             const struct order_multipliers *order, struct run *run)
{
    *floors = (struct floors){.arena = arena_on(run->memory), .flows = flows, .order = order};
    size_t most = 0;
    for (int g = 0; g < flows->group_count; g++)
        most = MAX(most, (size_t)(flows->first_arc[g + 1] - flows->first_arc[g]));
    floors->least = mlo_take(&floors->arena, (size_t)flows->group_count, sizeof(double));
    floors->excess = mlo_take_raw(&floors->arena, (size_t)flows_arc_count(flows), sizeof(float));
    double *values = mlo_take_raw(&floors->arena, most, sizeof(double));
    if (floors->arena.failed)
        return MEGALO_ERROR_MEMORY;
    mlo_order_spread(order, flows, true);
    floors->root = mlo_order_constant(order, flows);
    for (int g = 0; g < flows->group_count; g++) {
        int first = flows->first_arc[g], count = flows->first_arc[g + 1] - first;
        double least = INFINITY;
        for (int i = 0; i < count; i++) {
            values[i] = floor_of(flows, &flows->arcs[first + i]);
            least = MIN(least, values[i]);
        }
        for (int i = 0; i < count; i++)
            floors->excess[first + i] = float_below(values[i] - least);
        floors->least[g] = least;
        floors->credit = floors->root; /* In the end it lacks only the last group, the starts. */
        floors->root += least;
        if (mlo_run_checkpoint(run, (int64_t)count * (flows->size + 20)))
            return MEGALO_OK;
    }
    find_errors(floors);
    return MEGALO_OK;
}

static void drop_dear_arcs(struct floors *floors, struct flows *flows, double gap)
{
    int kept = 0;
    for (int g = 0, a = 0; g < flows->group_count; g++) {
        for (; a < flows->first_arc[g + 1]; a++)
            if (floors->excess[a] < gap) {
                floors->excess[kept] = floors->excess[a];
                flows->arcs[kept++] = flows->arcs[a];
            }
        flows->first_arc[g + 1] = kept;
    }
}

static int compare_ways(const void *a, const void *b)
{
    const struct way *x = a, *y = b;
    return x->excess != y->excess ? (x->excess < y->excess ? -1 : 1) : x->arc - y->arc;
}

static void list_ways(struct floors *floors)
{
    const struct flows *flows = floors->flows;
    int *first = floors->first_way, count = flows->first_arc[2 * flows->size];
    for (int a = 0; a < count; a++)
        first[flows->arcs[a].tail + 2]++;
    for (int node = 0; node < flows->node_count; node++)
        first[node + 2] += first[node + 1];
    for (int a = 0; a < count; a++) {
        const struct flow_arc *arc = &flows->arcs[a];
        double size =
            arc->row ? size_of(flows_row(flows, flows->amounts, arc->row), flows->size) : 0;
        floors->ways[first[arc->tail + 1]++] =
            (struct way){float_below((double)floors->excess[a] - flows_move_extra(flows, arc)),
                         float_below(arc->fixed - FLOAT_SUM_ERROR * size), a, arc->head, arc->row};
    }
    for (int node = 0; node < flows->node_count; node++)
        mlo_sort(floors->ways + first[node], (size_t)(first[node + 1] - first[node]),
                 sizeof *floors->ways, compare_ways);
}

static void list_partners(struct floors *floors)
{
    const struct order_multipliers *order = floors->order;
    int *first = floors->first_partners;
    for (int t = 0; t < order->count; t++) {
        int counts = order->weights[t] > 0;
        first[order->triples[t].i + 2] += counts;
        first[order->triples[t].j + 2] += counts;
        first[order->triples[t].k + 2] += counts;
    }
    for (int j = 0; j < floors->flows->size; j++)
        first[j + 2] += first[j + 1];
    for (int t = 0; t < order->count; t++) {
        struct triple triple = order->triples[t];
        float weight = order->weights[t];
        if (!(weight > 0))
            continue;
        floors->partners[first[triple.i + 1]++] =
            (struct partners){triple.j, triple.k, true, weight};
        floors->partners[first[triple.j + 1]++] =
            (struct partners){triple.i, triple.k, false, weight};
        floors->partners[first[triple.k + 1]++] =
            (struct partners){triple.i, triple.j, false, weight};
    }
}

megalo_error mlo_floors_index(struct floors *floors, struct flows *flows, double gap)
{
    struct arena *arena = &floors->arena;
    drop_dear_arcs(floors, flows, gap);
    floors->first_way = mlo_take(arena, (size_t)flows->node_count + 2, sizeof(int));
    floors->ways = mlo_take_raw(arena, (size_t)flows_arc_count(flows), sizeof *floors->ways);
    floors->first_partners = mlo_take(arena, (size_t)flows->size + 2, sizeof(int));
    floors->partners =
        mlo_take_raw(arena, 3 * (size_t)floors->order->count, sizeof(struct partners));
    if (arena->failed)
        return MEGALO_ERROR_MEMORY;
    list_ways(floors);
    list_partners(floors);
    return MEGALO_OK;
}

double mlo_floors_potential(const struct floors *floors, int node, const int *members, int count)
{
    const float *potentials = flows_node(floors->flows, node);
    double sum = potentials[floors->flows->size];
    for (int i = 0; i < count; i++)
        sum += potentials[members[i]];
    return sum;
}

/* Of a triple's sum, 2 is still to come while all three remain, 1 while two do, and then none. */
struct departure mlo_floors_depart(const struct floors *floors, double credit, const uint64_t *list,
                                   const int *members, int count, int j)
{
    const float *pairs = flows_row(floors->flows, floors->order->pairs, j);
    double paid = 0, regained = 0, refund = 0;
    for (int i = 0; i < count; i++)
        paid += pairs[members[i]];
    for (int p = floors->first_partners[j]; p < floors->first_partners[j + 1]; p++) {
        struct partners partners = floors->partners[p];
        int first = bits_has(list, partners.first), second = bits_has(list, partners.second);
        regained += partners.weight * (float)(first | second);
        refund += partners.weight * (float)(partners.leaves & first & !second);
    }
    const double *least = floors->least + 2 * (size_t)j;
    return (struct departure){credit - paid + regained - least[0] - least[1], refund};
}
