/* The workers of a search, the best route they know and the budget they share.
 *
 * They run in epochs of counted work. Only between epochs is the clock read or a route offered, so
 * a work limit gives the same result every time. */
#ifndef MLO_SEARCH_TEAM_H
#define MLO_SEARCH_TEAM_H

#include "model/incumbent.h"
#include "search/anneal.h"

enum {
    OWN_ROUTE_LIMIT = 1500, /* On longer routes a population takes too long to pay. */
    MOST_ELITES = 16,       /* As many as the smallest population that is worth breeding. */
};

/* In melting points. Steps dearer than this are mostly penalties, and get extra trials. */
#define DEAR_STEP 100

/* In melting points. A route has stopped changing, so coolings end here. */
#define FROZEN 0.05

/* Ways to find an elite: the best route of one population or cooling. */
enum strategy { BREED, COOL_WIDELY, COOL_NARROWLY, WAYS };

struct strategy_record {
    int turn;
    int turns[WAYS];
    double means[WAYS]; /* Of the elites' costs. */
};

struct team {
    const struct search_tables *tables;
    struct run *run;
    struct incumbent *incumbent;
    struct annealer **annealers;
    int size;
    struct random random;

    struct sequence best;  /* May use forbidden steps, while no valid route is known. */
    int64_t improvements;  /* The incumbent's count when `best` last matched it. */
    bool measured_hastily; /* The slice left too little work for its probes. */
    double cold_factor;    /* Multiplies the temperatures at which coolings end. */
    double melting_point;  /* The temperature at which a route begins to melt. */

    /* The best routes of unrelated populations, on routes within OWN_ROUTE_LIMIT. */
    struct sequence elites[MOST_ELITES];
    int elite_count;
    struct strategy_record schedule;

    double slowness; /* How much dearer than usual a trial is. */

    const struct slice *slice;
    double first_used, spent; /* Of the slice, and the work of one worker since then. */
};

/* Takes its memory from the arena; test arena->failed. */
void mlo_team_init(struct team *team, const struct search_tables *tables,
                   struct incumbent *incumbent, uint64_t seed, struct arena *arena);

/* Whether the slice has ended, the run has stopped or nothing is left to find. */
bool mlo_team_done(struct team *team);

/* The work that one worker can still do in the slice, which may be infinite. */
double mlo_team_work_left(const struct team *team);

/* The work of one worker in the next epoch. */
double mlo_team_epoch_work(const struct team *team);

/* Runs one epoch on the first `workers`. */
void mlo_team_run(struct team *team, int workers, task_fn task, void *context);

/* Offers team->best to the incumbent. */
void mlo_team_offer(struct team *team);

/* Keeps and offers a route if it is the best so far. */
void mlo_team_consider(struct team *team, const struct sequence *route);

/* The same for the best route that each worker has noted. */
void mlo_team_collect(struct team *team);

/* Adds a route to the elites unless it is among them, if need be in place of a worse one. */
void mlo_team_add_elite(struct team *team, const struct sequence *route);

/* A cooling that ends after `work`, or once it has used `share` of what the slice has left. */
struct cooling {
    double hot, cold;
    double work, until;
    double progress;
    /* The current epoch. */
    double from, to, epoch_work;
};

struct cooling mlo_cooling_of(const struct team *team, double hot, double cold, double work,
                              double share);

/* Plans the next epoch, of at most `most` work. Returns false at the end. */
bool mlo_cooling_next(struct cooling *cooling, struct team *team, double most);

/* Sets team->melting_point from how team->best responds to rising temperatures. */
void mlo_measure_melting_point(struct team *team);

/* Improve team->best until the team is done. In the first each worker has a route of its own; in
 * the second they share one, a stretch each. */
megalo_error mlo_search_routes(struct team *team);
void mlo_search_stretches(struct team *team);

#endif
