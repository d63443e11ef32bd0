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

/* The next two make `fine` from a graph that is valued. They give false if it passes its limit or
 * the memory, or if the run stops. */

/* A vertex for each level and exit, and arcs that cost what their moves do. With `swap`, which
 * needs mlo_swaps_apply(), it leaves out pairs of steps that are no dearer the other way round. */
bool mlo_load_graph_split(struct load_graph *fine, const struct load_graph *coarse,
                          const struct levels *levels, bool swap, struct graph_limits limits);

/* Vertices that know all that `memories` lets them: by megalopolis, a set of others. It may reorder
 * the arcs of `graph`. */
bool mlo_load_graph_refine(struct load_graph *fine, const struct load_graph *graph,
                           uint64_t *memories, struct graph_limits limits);

#endif
