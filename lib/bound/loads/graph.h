/* The graph that walks move in, from the starts to the end.
 *
 * A vertex is a level, the exit where the walk stands, and some megalopolises that it knows to be
 * done. Vertices that differ only in what they know share a hub: a vertex that holds the arcs to
 * which none of that matters, and that they reach for nothing.
 *
 * A route is the walk that follows its exits. What matters is one invariant: if any route
 * beats the best one, then a cheapest route is a walk, and no arc costs more than its step. */
#ifndef MLO_BOUND_LOADS_GRAPH_H
#define MLO_BOUND_LOADS_GRAPH_H

#include "bound/network.h"

#include <float.h>
#include <math.h>

struct graph_arc {
    int head;
    uint16_t exit;  /* That it leads to. It is not repeated in a vertex and its hub. */
    uint16_t lease; /* How many more blends take it, even if it is no longer cheap. */
    float cost;     /* In the graph's unit, rounded down. An arc to the end includes the finish. */
};

struct graph_vertex {
    int first_arc;
    int exit; /* -1 at the end, and in a coarse graph, whose vertices are only levels. */
    /* Vertices that differ only in what they know are neighbours, and have one place. Each start is
     * a place; then come pairs, of such a place and its hub. In a coarse graph it is the level. */
    int place;
};

/* The starts are the first vertices, the end is the last, and every arc leads to a later one. */
struct load_graph {
    const struct network *network;
    double unit; /* Of costs, prices and multipliers: a power of two. */
    bool coarse;
    int vertex_count, arc_count, place_count;
    struct graph_vertex *vertices; /* With one more, for the end of the arcs. */
    struct graph_arc *arcs;

    /* As last valued. The price of an arc is its cost, less the multiplier of what it enters. */
    double *before, *after; /* By vertex: the least price from a start, and to the end. */
    double *discounts;      /* By exit: that multiplier. */
    double credit;          /* The sum of the multipliers. */
    double least;           /* The price of the cheapest walk. */

    size_t vertex_room, arc_room, before_room, after_room;
};

/* Makes room for so many more vertices and arcs. False if memory runs out. */
bool mlo_load_graph_reserve(struct load_graph *graph, size_t vertices, size_t arcs);

/* Makes room for so many in all. If that takes new memory, the content is lost. False if memory
 * runs out, and then nothing has changed. */
bool mlo_load_graph_renew(struct load_graph *graph, size_t vertices, size_t arcs);

/* Empties the graph and gives it the settings of another, but keeps its memory. */
void mlo_load_graph_restart(struct load_graph *graph, const struct load_graph *like);

/* Adds the end, with the next number. There must be room. */
void mlo_load_graph_finish(struct load_graph *graph);

void mlo_load_graph_release(struct load_graph *graph);

/* Finds the least prices under multipliers by megalopolis. A stop leaves the values unusable. */
megalo_error mlo_load_graph_value(struct load_graph *graph, const double *multipliers);

/* Drops all that lies only on walks of this price or more. The values stay good. A stop leaves the
 * graph unusable. */
megalo_error mlo_load_graph_prune(struct load_graph *graph, double limit);

static inline double graph_price(const struct load_graph *graph, const struct graph_arc *arc)
{
    return arc->cost - graph->discounts[arc->exit];
}

static inline const struct graph_arc *graph_arcs(const struct load_graph *graph, int v)
{
    return graph->arcs + graph->vertices[v].first_arc;
}

static inline bool graph_is_hub(const struct load_graph *graph, int v)
{
    int place = graph->vertices[v].place - graph->network->model->start_count;
    return !graph->coarse && place > 0 && place % 2 == 1;
}

/* Such an arc makes no step. Its exit is the first start, which has no multiplier. */
static inline bool graph_enters_hub(const struct load_graph *graph, const struct graph_arc *arc)
{
    return arc->exit == graph->network->first_start;
}

/* A finite cost as an arc holds it. */
static inline float graph_cost(const struct load_graph *graph, double cost)
{
    double exact = MIN(cost / graph->unit, FLT_MAX);
    float near = (float)exact;
    return near <= exact ? near : (float)(exact * (1 - FLT_EPSILON)) * (float)(exact > 2 * FLT_MIN);
}

/* Vertices between two looks at the clock: some tenths of a millisecond. */
enum { VERTICES_AT_ONCE = 1024 };

/* Counts the work of a pass over the vertices, given for each arc, when it comes to v. */
static inline bool graph_poll(const struct load_graph *graph, int worker, int v, int work)
{
    if (v % VERTICES_AT_ONCE != 0)
        return false;
    int end = MIN(v + VERTICES_AT_ONCE, graph->vertex_count);
    int64_t arcs = graph->vertices[end].first_arc - graph->vertices[v].first_arc;
    return mlo_run_poll(graph->network->run, worker, work * (arcs + 4 * (int64_t)(end - v)));
}

#endif
