/* Prices sparse terms without a list: a megalopolis is done at a step if its label is lower.
 *
 * Each step of the chain *watches* the megalopolises that its terms name. A trial then prices only
 * its joints, and the steps that a watched megalopolis has crossed, however far it has gone. */
#ifndef MLO_SEARCH_WATCHES_H
#define MLO_SEARCH_WATCHES_H

#include "search/chain.h"

struct term_watch {
    int visit;
    uint32_t version; /* The watch is stale unless this is still the visit's. */
    int next;         /* NOBODY at the end. */
};

struct watches {
    int *first; /* By the megalopolis that is watched. */
    uint32_t *versions;
    struct term_watch *items;
    int count, room;
    int free;   /* A list of stale items. */
    bool full;  /* Some did not fit, so every step of a trial's span is priced. */
    int *stale; /* The visits that the trial must price. */
};

struct searcher;

/* Takes its memory from the arena; test arena->failed. */
void mlo_watches_init(struct watches *watches, int size, struct arena *arena);

/* The terms of a move or a job in the step just after `label`, up to the penalty. Absent visits add
 * nothing. The entry may be the tail's. */
double mlo_move_terms_at(struct searcher *searcher, int exit, int entry, int64_t label);
double mlo_job_terms_at(struct searcher *searcher, int job, int64_t label);

/* As mlo_price_stretch(), mlo_price_trial() and mlo_pricing_keep(). */
void mlo_watch_stretch(struct searcher *searcher);
bool mlo_price_watched(struct searcher *searcher);
void mlo_watch_joints(struct searcher *searcher);

#endif
