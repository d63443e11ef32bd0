/* What the list adds to the fixed costs of a searcher's chain and of its trial.
 *
 * A change alters the list of every step between its first and last visit. A step is a *joint* if
 * its move or its job is new as well. Each kind of pricing has its own way to spare the others. */
#ifndef MLO_SEARCH_PRICING_H
#define MLO_SEARCH_PRICING_H

#include "model/pricer.h"
#include "search/chain.h"
#include "search/term_rows.h"
#include "search/watches.h"

struct pricing {
    struct pricer pricer; /* In a walk, its list is what remains after the visit `cursor`. */
    int cursor;
    uint64_t done_hash;
    struct term_rows rows;  /* With dense terms. */
    struct watches watches; /* With sparse ones. */
    double list_gain;       /* What changed lists have lately saved on steps but joints. */
    double choice_gain;     /* What choosing jobs by their true prices has lately saved. */
};

/* The first and last visits that a trial has touched, which have kept their places. */
struct span {
    int first, last;
};

struct searcher;

static inline void pricing_set_remains(struct pricing *pricing, int j, bool remains)
{
    if (remains)
        pricer_add(&pricing->pricer, j);
    else
        pricer_remove(&pricing->pricer, j);
    if (pricing->rows.remains)
        pricing->rows.remains[j] = -(int32_t)remains;
}

/* Takes its memory from the arena; test arena->failed. */
void mlo_pricing_init(struct pricing *pricing, const struct search_tables *tables, int worker,
                      struct arena *arena);

/* Prices every step of a stretch that was just taken up. */
void mlo_price_stretch(struct searcher *searcher);

/* Works out the limits of a trial around the visit `seed` from its threshold. */
void mlo_set_limits(struct searcher *searcher, int seed);

/* Adds what the list changes to the trial's delta, or says that it is not worth finishing. It may
 * give loose visits better jobs. */
bool mlo_price_trial(struct searcher *searcher);

/* For a priced trial that is about to be kept. */
void mlo_pricing_keep(struct searcher *searcher);

struct span mlo_trial_span(const struct searcher *searcher);

/* The walk, which moves the pricer's list along the route and so serves every kind of cost. */
void mlo_walk_stretch(struct searcher *searcher);
bool mlo_walk_trial(struct searcher *searcher, struct span span);

/* Moves the cursor to a visit, along the route as it was before the trial. */
void mlo_walk_to(struct searcher *searcher, int j);

/* With dense terms, makes a trial of the best jobs for the order of the stretch. */
void mlo_choose_all_jobs(struct searcher *searcher);

/* Gives the visit j, which follows the cursor, the job that is truly cheapest there. */
void mlo_choose_job(struct searcher *searcher, int j);

#endif
