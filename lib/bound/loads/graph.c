#include "bound/loads/graph.h"

bool mlo_load_graph_reserve(struct load_graph *graph, size_t vertices, size_t arcs)
{
    struct memory *memory = graph->network->run->memory;
    vertices += (size_t)graph->vertex_count + 2;
    arcs += (size_t)graph->arc_count + 1;
    if (vertices <= graph->vertex_room && arcs <= graph->arc_room)
        return true;
    return mlo_grow(memory, &graph->vertices, &graph->vertex_room, vertices,
                    sizeof(struct graph_vertex)) &&
           mlo_grow(memory, &graph->arcs, &graph->arc_room, arcs, sizeof(struct graph_arc));
}

/* With room to grow twice, as fresh pages take about as long as filling them does. */
bool mlo_load_graph_renew(struct load_graph *graph, size_t vertices, size_t arcs)
{
    struct memory *memory = graph->network->run->memory;
    vertices += 2;
    arcs += 1;
    if (vertices <= graph->vertex_room && arcs <= graph->arc_room)
        return true;
    vertices = MAX(graph->vertex_room, 5 * vertices / 2);
    arcs = MAX(graph->arc_room, 5 * arcs / 2);
    struct graph_vertex *new_vertices = mlo_alloc_raw(memory, vertices, sizeof *new_vertices);
    struct graph_arc *new_arcs = mlo_alloc_raw(memory, arcs, sizeof *new_arcs);
    bool enough = new_vertices && new_arcs;
    mlo_free(memory, enough ? graph->vertices : new_vertices);
    mlo_free(memory, enough ? graph->arcs : new_arcs);
    if (!enough)
        return false;
    graph->vertices = new_vertices;
    graph->arcs = new_arcs;
    graph->vertex_room = vertices;
    graph->arc_room = arcs;
    return true;
}

void mlo_load_graph_restart(struct load_graph *graph, const struct load_graph *like)
{
    graph->network = like->network;
    graph->unit = like->unit;
    graph->coarse = false;
    graph->place_count = like->place_count;
    graph->vertex_count = graph->arc_count = 0;
}

void mlo_load_graph_finish(struct load_graph *graph)
{
    struct graph_vertex end = {graph->arc_count, -1, graph->coarse ? 0 : graph->place_count - 1};
    graph->vertices[graph->vertex_count++] = end;
    graph->vertices[graph->vertex_count] = end;
}

void mlo_load_graph_release(struct load_graph *graph)
{
    if (!graph->network)
        return;
    struct memory *memory = graph->network->run->memory;
    mlo_free(memory, graph->vertices);
    mlo_free(memory, graph->arcs);
    mlo_free(memory, graph->before);
    mlo_free(memory, graph->after);
    mlo_free(memory, graph->discounts);
    *graph = (struct load_graph){0};
}

static void value_forward(struct load_graph *graph, int worker)
{
    double *before = graph->before;
    for (int v = 0; v < graph->vertex_count; v++)
        before[v] = v < graph->network->model->start_count ? 0 : INFINITY;
    for (int v = 0; v < graph->vertex_count && !graph_poll(graph, worker, v, 1); v++) {
        double here = before[v];
        const struct graph_arc *end = graph_arcs(graph, v + 1);
        for (const struct graph_arc *arc = graph_arcs(graph, v); arc < end; arc++) {
            double there = here + graph_price(graph, arc);
            before[arc->head] = MIN(there, before[arc->head]);
        }
    }
}

static void value_backward(struct load_graph *graph, int worker)
{
    double *after = graph->after;
    after[graph->vertex_count - 1] = 0;
    for (int v = graph->vertex_count - 2; v >= 0 && !graph_poll(graph, worker, v, 1); v--) {
        double least = INFINITY;
        const struct graph_arc *end = graph_arcs(graph, v + 1);
        for (const struct graph_arc *arc = graph_arcs(graph, v); arc < end; arc++) {
            double rest = graph_price(graph, arc) + after[arc->head];
            least = MIN(least, rest);
        }
        after[v] = least;
    }
}

static int value_workers(const struct load_graph *graph)
{
    return MIN(2, workers_for(graph->network, graph->arc_count));
}

static void value_part(void *context, int worker)
{
    if (worker == 0)
        value_forward(context, worker);
    if (worker == value_workers(context) - 1)
        value_backward(context, worker);
}

megalo_error mlo_load_graph_value(struct load_graph *graph, const double *multipliers)
{
    const struct network *network = graph->network;
    struct memory *memory = network->run->memory;
    size_t count = (size_t)graph->vertex_count;
    if (!graph->discounts)
        graph->discounts = mlo_alloc(memory, (size_t)network->exits, sizeof(double));
    if (!graph->discounts ||
        !mlo_grow(memory, &graph->before, &graph->before_room, count, sizeof(double)) ||
        !mlo_grow(memory, &graph->after, &graph->after_room, count, sizeof(double)))
        return MEGALO_ERROR_MEMORY;
    for (int x = 0; x < network->first_start; x++)
        graph->discounts[x] = multipliers[network->owner[x]];
    graph->credit = 0;
    for (int j = 0; j < network->size; j++)
        graph->credit += multipliers[j];
    mlo_run_parallel(network->run, value_workers(graph), value_part, graph);
    graph->least = graph->before[count - 1];
    mlo_run_checkpoint(network->run, 0);
    return MEGALO_OK;
}

megalo_error mlo_load_graph_prune(struct load_graph *graph, double limit)
{
    const struct network *network = graph->network;
    int count = graph->vertex_count;
    int *numbers = mlo_alloc_raw(network->run->memory, (size_t)count, sizeof(int));
    if (!numbers)
        return MEGALO_ERROR_MEMORY;
    int kept = 0;
    for (int v = 0; v < count; v++) {
        bool stays = v < network->model->start_count || v == count - 1 ||
                     graph->before[v] + graph->after[v] < limit;
        numbers[v] = stays ? kept : -1;
        kept += stays;
    }
    int arcs = 0;
    for (int v = 0; v < count && !graph_poll(graph, 0, v, 2); v++) {
        int u = numbers[v];
        if (u < 0)
            continue;
        const struct graph_arc *arc = graph_arcs(graph, v);
        const struct graph_arc *end = graph_arcs(graph, v + 1);
        double before = graph->before[u] = graph->before[v];
        graph->after[u] = graph->after[v];
        graph->vertices[u] = graph->vertices[v];
        graph->vertices[u].first_arc = arcs;
        /* Without a branch, which could not be predicted. */
        for (; arc < end; arc++) {
            int head = numbers[arc->head];
            bool stays = before + graph_price(graph, arc) + graph->after[arc->head] < limit;
            graph->arcs[arcs] = (struct graph_arc){head, arc->exit, arc->lease, arc->cost};
            arcs += stays & (head >= 0);
        }
    }
    graph->vertex_count = kept;
    graph->vertices[kept].first_arc = graph->arc_count = arcs;
    mlo_free(network->run->memory, numbers);
    return MEGALO_OK;
}
