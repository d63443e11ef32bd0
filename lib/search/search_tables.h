/* What all workers read and none writes: costs in their quickest form, and who is near whom.
 *
 * The search prices what is forbidden at a finite penalty, so that it can walk out of a dead end.
 * Two more megalopolises bound every route: the head, whose jobs are the starts, and the tail. */
#ifndef MLO_SEARCH_SEARCH_TABLES_H
#define MLO_SEARCH_SEARCH_TABLES_H

#include "base/compiler.h"
#include "model/model.h"
#include "search/construct.h"

#include <math.h>

/* Sixteen neighbours hold nearly every link of a good route, in two cache lines. */
enum { NEIGHBOURS = 16, NOBODY = -1 };

struct neighbour {
    int index;   /* NOBODY ends a short list. */
    float floor; /* No move between the two has a lower reduced cost. */
};

struct xy {
    double x, y;
};

struct xy_box {
    struct xy low, high;
};

/* A declared rule, seen from the megalopolis that closes the entry. */
struct closing {
    int entry, owner;
};

struct closings {
    int *first;
    struct closing *items;
};

/* How trials are priced. */
enum pricing_kind {
    PRICE_FIXED,        /* Nothing but rules depends on the list. */
    PRICE_LOADS,        /* Only loads do. */
    PRICE_SPARSE_TERMS, /* Only terms do, and a step names few megalopolises, */
    PRICE_DENSE_TERMS,  /* or many, in plain sums. */
    PRICE_BY_WALK       /* Callbacks, or several forms together. */
};

/* A move costs about its fixed cost times `base` plus the weights of those that remain. */
struct list_scale {
    double *weights; /* NULL if neither loads nor a fit give running sums anything to go by. */
    double base;
    double mean; /* Over a route. */
};

struct search_tables {
    struct arena arena;
    const struct model *model;
    struct run *run;
    int size, head, tail;
    int workers;     /* Those that may ask for costs. */
    bool has_choice; /* Some megalopolis has several jobs. */
    bool has_pairs;
    bool has_moves; /* Some move has a fixed cost, so that neighbours mean something. */
    double penalty; /* More than any valid route costs. */
    double
        *job_costs; /* Each job's cost above the cheapest of its megalopolis, then the starts'. */

    /* Moves come from the table, else from coordinates in the plane, else from the model. */
    const double *table;
    size_t stride;
    struct xy *entry_xy, *exit_xy;
    struct xy_box *boxes;
    bool rounded;
    bool stand_ins; /* The table holds typical true prices, as the fixed costs say too little. */

    double *job_stand_ins; /* Only with those: by job, what stands in for its list cost. */
    double stand_in_part;  /* Those are this part of the prices under the longest lists. */

    enum pricing_kind pricing;
    int64_t price_work; /* Of one step's true price. */

    struct list_scale scale;
    struct curve_line *lines;
    int *first_line; /* By megalopolis and load. */
    bool
        *rewards_haste; /* By load: its curves cost more at the end of a route than at its start. */
    double *spans;      /* By load: the most that it can vary by. */
    int *turned; /* NULL, or for each job the one that takes its place in a reversed segment. */

    /* The cheapest move from each exit into a megalopolis, and out of it to each entry, as one row
     * for each megalopolis. NULL where they would be large. */
    float *into, *out_of;

    /* A move's reduced cost is its cost less leaving[from] and arriving[to]. */
    double *leaving, *arriving;
    bool irregular; /* Moves are not like distances: asymmetric, or with many short cuts. */
    struct neighbour *after, *before; /* NEIGHBOURS each, the nearest first. */

    struct closings once_done, while_remains;
};

/* Fills everything but the neighbours, unless the run stops. Release tables->arena afterwards. */
megalo_error mlo_search_tables_build(struct search_tables *tables, const struct model *model,
                                     struct run *run, const struct first_route *first,
                                     enum pricing_kind pricing);

/* Whether the pairs let b come straight after a. The number N stands for the head or the tail. */
bool mlo_may_follow(const struct model *model, int a, int b);

/* Else a change of order costs little beyond its new links. */
static inline bool list_weighs_everywhere(const struct search_tables *tables)
{
    return tables->pricing != PRICE_FIXED && tables->pricing != PRICE_SPARSE_TERMS;
}

/* The part of a job's price that does not count as the list's. */
static inline double job_basis(const struct search_tables *tables, int job)
{
    return tables->model->jobs[job].cost + (tables->job_stand_ins ? tables->job_stand_ins[job] : 0);
}

static inline double squared_distance(struct xy a, struct xy b)
{
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

static inline double search_move(const struct search_tables *tables, int exit, int entry)
{
    double cost;
    if (tables->table) {
        cost = tables->table[(size_t)exit * tables->stride + (size_t)entry];
    } else if (tables->boxes) {
        cost = sqrt(squared_distance(tables->exit_xy[exit], tables->entry_xy[entry]));
        return tables->rounded ? (double)(int64_t)(cost + 0.5) : cost;
    } else {
        cost = model_move(tables->model, exit, entry);
    }
    return MIN(cost, tables->penalty);
}

static inline double box_distance(const struct xy_box *box, struct xy at)
{
    double x = at.x - MIN(box->high.x, MAX(box->low.x, at.x));
    double y = at.y - MIN(box->high.y, MAX(box->low.y, at.y));
    return sqrt(x * x + y * y);
}

/* About the least that a move from `exit` into megalopolis j can cost. */
static inline double floor_into(const struct search_tables *tables, int exit, int j)
{
    if (tables->into)
        return tables->into[(size_t)j * (size_t)tables->model->exit_count + (size_t)exit];
    return tables->boxes ? box_distance(&tables->boxes[j], tables->exit_xy[exit]) : 0;
}

/* The same from megalopolis j to `entry`, which may be the tail's. */
static inline double floor_out_of(const struct search_tables *tables, int j, int entry)
{
    if (entry == NOBODY)
        return 0;
    if (tables->out_of)
        return tables->out_of[(size_t)j * tables->stride + (size_t)entry];
    return tables->boxes ? box_distance(&tables->boxes[j], tables->entry_xy[entry]) : 0;
}

static inline const struct neighbour *neighbours_of(const struct neighbour *lists, int j)
{
    return lists + (size_t)j * NEIGHBOURS;
}

/* Converts without overflow. */
static inline float narrow(double cost)
{
    return (float)MAX(-1e38, MIN(cost, 1e38));
}

#endif
