/* Makes graphs, each finer than the one before. */
#ifndef MLO_BOUND_LOADS_BUILD_H
#define MLO_BOUND_LOADS_BUILD_H

#include "bound/loads/graph.h"
#include "bound/loads/levels.h"

/* The coarse graph, whose moves cost the least that they do from any exit. Its network and unit
 * must be set. A stop leaves it unusable. */
megalo_error mlo_load_graph_build(struct load_graph *graph, const struct levels *levels);

/* What a finer graph may hold. */
struct graph_limits {
    double price; /* Walks of this price or more may be left out. */
    int arcs;
};

/* The most arcs that mlo_load_graph_split() can make. */
double mlo_load_graph_split_arcs(const struct load_graph *coarse);

/* The next two need a graph that is valued. They give false and leave it as it was if the finer one
 * passes its limit or the memory. A stop leaves it unusable. */

/* Gives a coarse graph a vertex for each level and exit, and arcs that cost what their moves do.
 * With `swap`, which needs mlo_swaps_apply(), it leaves out pairs of steps that are no dearer the
 * other way round. */
bool mlo_load_graph_split(struct load_graph *coarse, const struct levels *levels, bool swap,
                          struct graph_limits limits);

enum { MOST_REFINERS = 8 }; /* More workers would mostly wait for each other. */

/* Lets the vertices know all that `memories` allows: by megalopolis and depot, a set of others.
 * `spares` are MOST_REFINERS graphs for scratch. */
bool mlo_load_graph_refine(struct load_graph *graph, struct load_graph *spares, uint64_t *memories,
                           struct graph_limits limits);

#endif
