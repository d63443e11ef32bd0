/* The workers of a search, the best tour they know and the budget they share.
 *
 * They run in epochs of counted work. Only between epochs is the clock read or a route offered, so
 * a work limit gives the same result every time. */
#ifndef MLO_SEARCH_TEAM_H
#define MLO_SEARCH_TEAM_H

#include "model/incumbent.h"
#include "search/anneal.h"

/* Up to this size each worker has a route of its own. */
enum { OWN_ROUTE_LIMIT = 1500, MOST_CHAMPIONS = 16 };

/* Ways to find a champion. */
enum way { BREED, COOL_WIDELY, COOL_NARROWLY, WAYS };

struct schedule {
    int turn;
    int turns[WAYS];
    double means[WAYS]; /* Of the champions' costs. */
};

struct team {
    const struct terrain *terrain;
    struct run *run;
    struct incumbent *incumbent;
    struct annealer **annealers;
    int size;
    struct random random;

    struct tour best;     /* May use forbidden steps, while no valid route is known. */
    int64_t improvements; /* The incumbent's count when `best` last matched it. */
    double heat;          /* The temperature at which a route begins to melt. */

    /* The best tours of unrelated populations, on routes within OWN_ROUTE_LIMIT. */
    struct tour champions[MOST_CHAMPIONS];
    int champion_count;
    struct schedule schedule;

    double pace; /* How much dearer than usual a trial is. */

    const struct slice *slice;
    double first_used, spent; /* Of the slice, and the work of one worker since then. */
};

/* Takes its memory from the arena; test arena->failed. */
void mlo_team_init(struct team *team, const struct terrain *terrain, struct incumbent *incumbent,
                   uint64_t seed, struct arena *arena);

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

/* Keeps and offers a tour if it is the best so far. */
void mlo_team_consider(struct team *team, const struct tour *tour);

/* The same for the best tour that each worker has noted. */
void mlo_team_collect(struct team *team);

/* Adds a tour to the champions unless it is among them, if need be in place of a worse one. */
void mlo_team_crown(struct team *team, const struct tour *tour);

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

/* Sets team->heat from how team->best responds to rising temperatures. */
void mlo_measure_heat(struct team *team);

/* Improve team->best until the team is done. In the first each worker has a route of its own; in
 * the second they share one, a stretch each. */
megalo_error mlo_search_routes(struct team *team);
void mlo_search_stretches(struct team *team);

#endif
