/* Loose pieces as a plane graph: split wherever one ends on another, with each edge held once.
 *
 * Edge e is walked forwards as the dart 2e and backwards as the dart 2e + 1. */
#ifndef MLO_SHEET_CLEAN_GRAPH_H
#define MLO_SHEET_CLEAN_GRAPH_H

#include "sheet/clean/clean.h"

struct edge {
    struct segment segment;
    int nodes[2];
    int piece;  /* The first path that draws it. */
    int copies; /* How many times it is drawn. */
};

/* It lives in scratch memory. */
struct graph {
    struct edge *edges; /* In drawing order. */
    int edge_count;
    struct joint *joints; /* A node is numbered by its first joint. */
    int joint_count;
    int *degree;
    int *component; /* For each node, one node that stands for all it is connected to. */
    bool *branches; /* For each component, whether three edges meet anywhere in it. */
};

static inline int dart_tail(const struct graph *graph, int dart)
{
    return graph->edges[dart / 2].nodes[dart % 2];
}

static inline struct segment dart_segment(const struct graph *graph, int dart)
{
    const struct segment *segment = &graph->edges[dart / 2].segment;
    return dart % 2 ? segment_reversed(segment) : *segment;
}

/* Whether the edge is of a component in which parts must be looked for face by face. */
static inline bool edge_in_mesh(const struct graph *graph, const struct paths *pieces, int edge)
{
    const struct edge *found = &graph->edges[edge];
    return graph->branches[graph->component[found->nodes[0]]] &&
           pieces->items[found->piece].purpose != PURPOSE_MARK;
}

bool mlo_graph_build(struct cleaning *cleaning, const struct paths *pieces, bool across_layers,
                     struct graph *graph);

#endif
