/* A blend of the cheap walks, in which each has the weight exp(-price / temperature).
 *
 * The cheapest walk alone jumps about as the multipliers change. The blend changes smoothly, so
 * that a few dozen steps find multipliers under which it enters each megalopolis once on average.
 * Those nearly give the best bound. It only guides: no proof rests on it. */
#ifndef MLO_BOUND_LOADS_BLEND_H
#define MLO_BOUND_LOADS_BLEND_H

#include "base/random.h"
#include "bound/loads/graph.h"

struct blend_arc {
    int tail, head, exit;
    float weight;
};

/* Its vertices are some of a graph's, in the same order. */
struct blend {
    const struct network *network;
    int vertex_count, arc_count;
    struct blend_arc *arcs; /* By tail. Vertex 0 comes before the starts. */
    int *first_arc;         /* By vertex, with one more at the end. */
    int middle;             /* The vertex at which two workers part the arcs. */

    /* As last weighed. */
    double *factors;        /* By exit. */
    double *before, *after; /* By vertex: the weight of the ways to it, and from it. */
    double *visits;         /* By half and exit. */

    size_t arc_room, first_room, before_room, after_room;
};

/* About the price within which that part of the arcs of a valued graph lie on a walk. There must be
 * arcs. */
double mlo_blend_quantile(const struct load_graph *graph, double part);

/* Lets the next `lease` blends take each arc of a valued graph that lies on a walk within `limit`.
 */
void mlo_blend_lease(struct load_graph *graph, double limit, int lease);

/* Takes the arcs of a valued graph that have a lease. A stop leaves the blend unusable. */
megalo_error mlo_blend_take(struct blend *blend, struct load_graph *graph, double temperature);
void mlo_blend_release(struct blend *blend);

/* Raises the multiplier of each j by shifts[j] temperatures, and finds how often a walk enters it
 * on average. Returns the logarithm of the whole weight, which is not finite if that overflows. */
double mlo_blend_weigh(struct blend *blend, const double *shifts, double *visits);

/* The logarithm of the weight of the heaviest walk, as last weighed. */
double mlo_blend_heaviest(struct blend *blend);

/* Draws a walk by its weight. Writes up to `most` of its exits, and returns how many. */
int mlo_blend_draw(const struct blend *blend, struct random *random, int *exits, int most);

#endif
