/* The problem as the bound on terms sees it: arcs between nodes, each with a line below its cost.
 *
 * Exits and entries are separate nodes, and an arc is a move or a job. A route takes one arc of
 * each group. All costs are in units of `unit`, so that floats can hold them. */
#ifndef MLO_BOUND_TERMS_FLOWS_H
#define MLO_BOUND_TERMS_FLOWS_H

#include "bound/network.h"
#include "kernel/kernel.h"

struct flow_arc {
    int tail, head;
    int row; /* Of its amounts. Row 0 is all zero. */
    int job; /* Or -1. */
    double fixed;
};

struct flows {
    struct arena arena;
    const struct model *model;
    const struct float_rows *loops;
    int size;
    /* Of a row, which has a lane for each megalopolis, and then one that counts on every arc. */
    size_t width;
    double unit; /* A power of two. */

    /* The exits, then the entries, then where every route begins and where it ends. */
    int node_count, first_entry;
    int *owner; /* By node: the megalopolis, or `size`. */
    /* Two rows for each node: its potentials, and CERTAIN in each lane that surely counts there,
     * or -CERTAIN where it surely does not. The lane of its own megalopolis has no potential. */
    float *nodes;

    /* Group 2j is the moves into j, and 2j + 1 its jobs. Then come the finishes and the starts. */
    int group_count, *first_arc;
    struct flow_arc *arcs;
    float *amounts;

    /* What the multipliers of pairs and triples add: a row for the jobs of each megalopolis, one
     * more of zeros, and by the two megalopolises of a move. */
    float *job_extras, *move_extras;
};

#define CERTAIN 1e20F

/* About the memory that it takes. */
double mlo_flows_bytes(const struct model *model);

/* `ceiling` is the cost of the best route. Release its arena in any case. */
megalo_error mlo_flows_build(struct flows *flows, const struct network *network, double ceiling);

static inline float *flows_row(const struct flows *flows, float *table, int row)
{
    return table + (size_t)row * flows->width;
}

static inline float *flows_node(const struct flows *flows, int node)
{
    return flows_row(flows, flows->nodes, 2 * node);
}

static inline int flows_arc_count(const struct flows *flows)
{
    return flows->first_arc[flows->group_count];
}

static inline struct bracket_rows flows_brackets(const struct flows *flows,
                                                 const struct flow_arc *arc)
{
    int paying = arc->job >= 0 ? flows->owner[arc->head] : flows->size;
    return (struct bracket_rows){flows_row(flows, flows->amounts, arc->row),
                                 flows_row(flows, flows->job_extras, paying),
                                 flows_node(flows, arc->head), flows_node(flows, arc->tail)};
}

/* What the arc pays if k remains. */
static inline double flows_bracket(const struct bracket_rows *rows, int k)
{
    return ((double)rows->amounts[k] + rows->extra[k]) + ((double)rows->head[k] - rows->tail[k]);
}

/* Positive if k surely remains on the arc, and negative if it is surely done. */
static inline float flows_certainty(const struct flows *flows, const struct bracket_rows *rows,
                                    int k)
{
    return rows->head[flows->width + (size_t)k] + rows->tail[flows->width + (size_t)k];
}

/* A job leads from a megalopolis to itself, which is no move and so has no extra. */
static inline float flows_move_extra(const struct flows *flows, const struct flow_arc *arc)
{
    return flows_row(flows, flows->move_extras, flows->owner[arc->tail])[flows->owner[arc->head]];
}

/* The nearest float that is not larger. */
static inline float float_below(double value)
{
    float near = (float)value;
    return near > value ? nextafterf(near, -INFINITY) : near;
}

#endif
