/* A change to a searcher's chain that is made in place, and then kept or undone. */
#ifndef MLO_SEARCH_TRIAL_H
#define MLO_SEARCH_TRIAL_H

#include "search/chain.h"

/* Room for the largest ruin with its evictions, and for the four visits beside each of those. */
enum { MOST_PENDING = 64, MOST_LOOSE = 4 * MOST_PENDING };

struct saved_visit {
    struct visit visit;
    int index;
};

struct trial {
    double delta, threshold; /* It is kept if it adds less than the threshold. */
    double fixed_threshold;  /* What that probably leaves for the fixed costs alone. */
    double estimate_limit;   /* The same for an estimate by running sums. */
    double estimate;         /* NaN until there is one. */
    bool reinserts;          /* If not, it has touched every visit whose place it has changed. */
    struct saved_visit *journal; /* The visits that it has touched, as they were. From 1. */
    int journal_count;
    int pending[MOST_PENDING]; /* Taken out, and to be put back. */
    int pending_count;
    int loose[MOST_LOOSE]; /* Visits with a new neighbour, whose job may no longer be the best. */
    int loose_count;
};

struct searcher;

/* The trial must have been priced. */
void mlo_trial_keep(struct searcher *searcher);
void mlo_trial_undo(struct searcher *searcher);

/* Keeps the trial without telling the pricing. */
void mlo_trial_close(struct searcher *searcher);

/* Takes a visit out and makes it pending, for which there must be room. */
void mlo_trial_remove(struct searcher *searcher, int j);

/* Puts megalopolis j back after the visit `previous`. Fails if the labels are crowded there. */
bool mlo_trial_insert(struct searcher *searcher, int j, int job, int previous);

/* Changes the job of a visit, or the start if j is the head, and prices its rules again. */
void mlo_trial_set_job(struct searcher *searcher, int j, int job);

#endif
