/* Sums along a chain, from which a new order of its pieces is priced without walking them.
 *
 * A move costs its fixed cost times the scale of its list. When a piece of the route goes
 * elsewhere, the scale changes by the same amount on all of its moves, so their cost changes by
 * that amount times their length. With loads alone the estimate is exact; otherwise it only picks
 * the trials that are worth a true price. */
#ifndef MLO_SEARCH_RUNNING_SUMS_H
#define MLO_SEARCH_RUNNING_SUMS_H

#include "search/chain.h"

/* Sums over the steps up to and into one place. Only their differences mean anything. */
struct prefix {
    double length, cost;           /* Of the moves: fixed, and scaled. */
    double back_length, back_cost; /* The same with each move made the other way. */
    double curves;
};

/* The stretch's left end is at place 0. */
struct place {
    struct prefix sums;
    double scale; /* Of the list on the way into this place. */
    int visit, entry, exit;
    int back_entry, back_exit; /* Of the job turned round. */
};

/* They describe the chain as it was before the trial. */
struct running_sums {
    struct place *places; /* NULL if the tables have no scale. */
    int *place_of;        /* By visit. */
    int *beside;     /* For a visit that the trial has put back, the place that it now follows. */
    int last;        /* The place of the stretch's right end. */
    double *loads;   /* For each place, the value of each load on the way into it. */
    double *running; /* Room for two sets of loads during a walk. */

    uint64_t *touched; /* A set of places, empty between calls. */
    double error;      /* By how much estimates have lately missed. */
};

/* The places from `first` to `last`, which are taken backwards if `turned`. */
struct piece {
    int first, last;
    bool turned;
};

struct searcher;

/* Takes its memory from the arena; test arena->failed. */
void mlo_sums_init(struct running_sums *sums, const struct search_tables *tables,
                   struct arena *arena);

/* For a stretch that was just taken up. */
void mlo_sums_fill(struct searcher *searcher);

/* For a trial that is being kept, and has changed only what lies between these places. */
void mlo_sums_update(struct searcher *searcher, int before, int after);

/* The change in cost if the places between `before` and `after` were taken as these pieces. Any
 * result from `limit` up may be too low. */
double mlo_estimate_pieces(struct searcher *searcher, int before, int after,
                           const struct piece *pieces, int count, double limit);

/* The same for the trial, which has changed only what lies between these places. */
double mlo_estimate_trial(struct searcher *searcher, int before, int after, double limit);

/* The loads once j is done. The two arrays may be one. */
static inline void pass_loads(const struct model *model, int j, const double *before, double *after)
{
    for (int l = 0; l < model->load_count; l++)
        after[l] = before[l] - model->loads[l].weights[j];
}

static inline const double *loads_into(const struct running_sums *sums,
                                       const struct search_tables *tables, int place)
{
    return sums->loads + (size_t)place * (size_t)tables->model->load_count;
}

#endif
