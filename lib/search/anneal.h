/* Simulated annealing on one chain, with a mix of moves that adapts to what pays. */
#ifndef MLO_SEARCH_ANNEAL_H
#define MLO_SEARCH_ANNEAL_H

#include "search/searcher.h"

enum { MOVE_KINDS = 6 };

struct move_record {
    double work, gain; /* Both fade with time. */
    double due;        /* The kind that is due soonest goes next. */
};

struct annealer {
    struct searcher searcher;
    struct move_record records[MOVE_KINDS];
    /* With `sweep_work` above 0, seeds pass once along the stretch in that much work, which keeps a
     * long route in the cache. */
    double sweep_work;

    int *focus; /* Visits that get `focus_share` of the trials. */
    int focus_count;
    double focus_share;

    bool keeps_best; /* Costs O(N) for each record, so it is for short routes. */
    struct sequence best;

    double climbed; /* The sum of accepted rises, in units of the temperature. */
};

/* Takes its memory from the arena; test arena->failed. */
void mlo_annealer_init(struct annealer *annealer, const struct search_tables *tables, int worker,
                       uint64_t seed, struct arena *arena);

/* As mlo_searcher_take. The focus falls on visits whose cost is above `dear`. */
void mlo_annealer_take(struct annealer *annealer, const struct sequence *route, int from, int count,
                       double dear);

/* Does about `work`, while the temperature goes geometrically from `hot` to `cold`. */
void mlo_anneal(struct annealer *annealer, double hot, double cold, double work);

/* Gives the chain the best jobs for its order, as far as that is cheap to find. */
void mlo_annealer_refit(struct annealer *annealer);

#endif
