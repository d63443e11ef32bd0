/* What the steps of refining a graph share.
 *
 * A walk of the new graph is a walk of the old one. An arrival is an old vertex together with what
 * a walk knows there under the new memories. The arrivals of one place that know the same become
 * one vertex, which has the arcs of them all. */
#ifndef MLO_BOUND_LOADS_REFINER_H
#define MLO_BOUND_LOADS_REFINER_H

#include "bound/loads/build.h"

enum { BLOCK_ARRIVALS = 4096 }; /* So many that workers seldom need to claim another block. */

struct vertex_arrival {
    double before; /* The least price of a way here. */
    int next;      /* At the same old vertex and by the same worker, or -1. */
    int vertex; /* The new one: its number with its worker, times the workers, plus that worker. */
    uint64_t known[];
};

/* An arrival in the place in hand. */
struct place_member {
    struct vertex_arrival *arrival;
    int old;
    int next; /* Of the same new vertex, or -1. */
};

/* What a worker needs of an old vertex to arrive there. */
struct target {
    double after;
    int first; /* Of its arrivals, or -1. */
    int place;
};

/* One worker's part. */
struct refinement {
    _Alignas(64) struct refiner *refiner;
    int worker;
    int first, end;          /* Its old vertices in the batch in hand. */
    struct load_graph *made; /* Its new vertices. The heads of their arcs are arrivals. */
    struct target *targets;
    int next_arrival, next_block;
    bool failed;
    int64_t work;

    /* For the place in hand. */
    struct place_member *members;
    int *leaders; /* By new vertex: its first member. */
    int *buckets; /* A hash table of those, counted from 1. */
    size_t member_room, leader_room, bucket_room;
    int *taken;               /* By exit: 1 more than the last new vertex with an arc to it. */
    struct graph_arc *open;   /* Those of one old vertex that are still worth following. */
    uint64_t *done, *carried; /* What the vertex in hand knows, and what an arc takes along. */
};

struct refiner {
    const struct network *network;
    struct load_graph *graph;
    struct graph_limits limits;
    int workers;
    struct refinement *parts;
    uint64_t *kept;   /* By place: what is remembered there, and can still bar a step. */
    uint64_t *barred; /* By exit: what bars the step to it, once done. */
    int *leavers; /* By place of a hub: how many of its first arcs pass to the vertices before. */
    int *nearest; /* By place: the first other place that it leads to, its hub aside. */

    /* Arrivals never move, as workers read each other's. Each has every `workers`-th block. */
    char **blocks;
    int block_room;
    size_t arrival_size;
};

/* Fills in `kept`, `barred`, `leavers` and `nearest`. `seen` is zeroed scratch, by exit. A stop
 * leaves them unusable. */
void mlo_refiner_survey(struct refiner *refiner, uint64_t *memories, int *seen);

/* A task on the parts, which makes the new vertices for their old ones. */
void mlo_refiner_advance(void *context, int worker);

/* Adds the arrival at a start. */
void mlo_refiner_start(struct refinement *part, int start);

static inline struct vertex_arrival *refiner_arrival(const struct refiner *refiner, int index)
{
    char *block = refiner->blocks[(unsigned)index / BLOCK_ARRIVALS];
    return (struct vertex_arrival *)(void *)(block + (unsigned)index % BLOCK_ARRIVALS *
                                                         refiner->arrival_size);
}

#endif
