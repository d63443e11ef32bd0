/* What all workers read and none writes: costs in their quickest form, and who is near whom.
 *
 * The search prices what is forbidden at a finite penalty, so that it can walk out of a dead end.
 * Two more megalopolises bound every route: the head, whose jobs are the starts, and the tail. */
#ifndef MLO_SEARCH_TERRAIN_H
#define MLO_SEARCH_TERRAIN_H

#include "base/compiler.h"
#include "model/model.h"

#include <math.h>

enum { NEIGHBOURS = 16, NOBODY = -1 };

struct neighbour {
    int index;   /* NOBODY ends a short list. */
    float floor; /* No move between the two has a lower reduced cost. */
};

struct spot {
    double x, y;
};

struct box {
    struct spot low, high;
};

/* A declared rule, seen from the megalopolis that closes the entry. */
struct closure {
    int entry, owner;
};

struct closures {
    int *first;
    struct closure *items;
};

struct terrain {
    struct arena arena;
    const struct model *model;
    struct run *run;
    int size, head, tail;
    int workers;     /* Those that may ask for costs. */
    bool has_choice; /* Some megalopolis has several jobs. */
    bool has_pairs;
    double penalty; /* More than any valid route costs. */
    double *tolls;  /* Each job's cost above the cheapest of its megalopolis, then the starts'. */

    /* Moves come from the table, else from spots in the plane, else from the model. */
    const double *table;
    size_t stride;
    struct spot *entry_spots, *exit_spots;
    struct box *boxes;
    bool rounded;

    /* The cheapest move from each exit into a megalopolis, and out of it to each entry, as one row
     * for each megalopolis. NULL where they would be large. */
    float *into, *out_of;

    /* A move's reduced cost is its cost less leaving[from] and arriving[to]. */
    double *leaving, *arriving;
    bool irregular; /* Moves are not like distances: asymmetric, or with many short cuts. */
    struct neighbour *after, *before; /* NEIGHBOURS each, the nearest first. */

    struct closures once_done, while_remains;
};

/* Fills everything but the neighbours, unless the run stops. `dearest_step` is the largest finite
 * price seen so far, which is all that is known of surcharges. Release terrain->arena afterwards.
 */
megalo_error mlo_terrain_build(struct terrain *terrain, const struct model *model, struct run *run,
                               double dearest_step);

static inline double squared_distance(struct spot a, struct spot b)
{
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

static inline double terrain_move(const struct terrain *terrain, int exit, int entry)
{
    double cost;
    if (terrain->table) {
        cost = terrain->table[(size_t)exit * terrain->stride + (size_t)entry];
    } else if (terrain->boxes) {
        cost = sqrt(squared_distance(terrain->exit_spots[exit], terrain->entry_spots[entry]));
        return terrain->rounded ? (double)(int64_t)(cost + 0.5) : cost;
    } else {
        cost = model_move(terrain->model, exit, entry);
    }
    return MIN(cost, terrain->penalty);
}

static inline double box_distance(const struct box *box, struct spot spot)
{
    double x = spot.x - MIN(box->high.x, MAX(box->low.x, spot.x));
    double y = spot.y - MIN(box->high.y, MAX(box->low.y, spot.y));
    return sqrt(x * x + y * y);
}

/* About the least that a move from `exit` into megalopolis j can cost. */
static inline double terrain_floor_into(const struct terrain *terrain, int exit, int j)
{
    if (terrain->into)
        return terrain->into[(size_t)j * (size_t)terrain->model->exit_count + (size_t)exit];
    return terrain->boxes ? box_distance(&terrain->boxes[j], terrain->exit_spots[exit]) : 0;
}

/* The same from megalopolis j to `entry`, which may be the tail's. */
static inline double terrain_floor_out_of(const struct terrain *terrain, int j, int entry)
{
    if (entry == NOBODY)
        return 0;
    if (terrain->out_of)
        return terrain->out_of[(size_t)j * terrain->stride + (size_t)entry];
    return terrain->boxes ? box_distance(&terrain->boxes[j], terrain->entry_spots[entry]) : 0;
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
