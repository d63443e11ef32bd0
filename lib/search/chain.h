/* One worker's route as a linked list, with a trial on top that can be kept or undone.
 *
 * Ranks rise along the route, so "comes before" is one comparison. The pairs always hold. A visit
 * whose entry is closed pays the penalty in its toll, and then binds no other visit. */
#ifndef MLO_SEARCH_CHAIN_H
#define MLO_SEARCH_CHAIN_H

#include "base/random.h"
#include "model/pricer.h"
#include "search/terrain.h"
#include "search/tour.h"

/* The gap between fresh ranks, and the rank of a visit that the trial has taken out. */
#define RANK_GAP ((int64_t)1 << 40)
#define ABSENT ((int64_t)-1)

enum { MOST_PENDING = 64, MOST_LOOSE = 256 };

struct visit {
    int64_t rank;
    double move; /* On to the next. */
    double toll;
    int next, previous;
    int job, entry, exit; /* The head's job is its start. The tail's entry is NOBODY. */
    int saved;            /* Its place in the journal, or 0. */
    double extra;         /* What callbacks add to the step into this visit. */
    uint64_t state;       /* A hash of what they were asked. */
};

struct saved_visit {
    struct visit visit;
    int index;
};

/* The cheapest way found to an exit, while jobs are chosen. */
struct path {
    double cost;
    int job, from;
};

struct chain {
    const struct terrain *terrain;
    struct visit *visits;
    double cost; /* Of the stretch. */
    struct random random;
    int worker;
    int64_t work, polled;

    /* Only the stretch strictly between these two visits may change. */
    int left, right;
    int *members;
    int member_count;
    bool crowded; /* Two ranks have no room between them. */

    /* The trial. It is kept if it adds less than `threshold`. */
    double delta, threshold;
    struct saved_visit *journal; /* From 1. */
    int journal_count;
    int pending[MOST_PENDING]; /* Taken out, and to be put back. */
    int pending_count;
    int loose[MOST_LOOSE]; /* Visits with a new neighbour, whose job may no longer be the best. */
    int loose_count;
    double refit_gain; /* What choosing their jobs again has lately saved. */

    uint32_t *marks; /* A visit is marked if its mark equals `mark`. */
    uint32_t mark;
    struct path *paths; /* By exit. */

    /* With callbacks, the pricer's list is what remains after the visit `cursor`. */
    struct pricer pricer;
    int cursor;
    uint64_t done_hash;
    double list_gain; /* What changed lists have lately saved on steps that stayed the same. */
};

/* Takes its memory from the arena; test arena->failed. */
void mlo_chain_init(struct chain *chain, const struct terrain *terrain, int worker, uint64_t seed,
                    struct arena *arena);

/* Takes up a tour, of which the `count` steps from number `from` may change. */
void mlo_chain_load(struct chain *chain, const struct tour *tour, int from, int count);

/* Writes the stretch back from step `from`, and the start too if the stretch is the whole route. */
void mlo_chain_store(const struct chain *chain, struct tour *tour, int from);

/* Adds the stretch up afresh, which clears rounding errors. */
void mlo_chain_recount(struct chain *chain);

void mlo_chain_keep(struct chain *chain);
void mlo_chain_undo(struct chain *chain);

/* Takes a visit out and makes it pending, for which there must be room. */
void mlo_chain_remove(struct chain *chain, int j);

/* Puts megalopolis j back after the visit `previous`. Fails if the ranks are crowded there. */
bool mlo_chain_insert(struct chain *chain, int j, int job, int previous);

/* Changes the job of a visit, or the start if j is the head, and prices its rules again. */
void mlo_chain_set_job(struct chain *chain, int j, int job);

/* Whether the rules leave an entry open just after `rank`. Absent visits close nothing. */
bool mlo_chain_entry_open(struct chain *chain, int entry, int64_t rank);

/* Unmarks every visit. */
void mlo_chain_clear_marks(struct chain *chain);

/* Marks a visit, and says whether it was unmarked. */
static inline bool chain_mark(struct chain *chain, int j)
{
    bool fresh = chain->marks[j] != chain->mark;
    chain->marks[j] = chain->mark;
    return fresh;
}

static inline bool chain_is_whole(const struct chain *chain)
{
    return chain->member_count == chain->terrain->size;
}

/* Whether a visit is present and may change. */
static inline bool chain_holds(const struct chain *chain, int j)
{
    int64_t rank = chain->visits[j].rank;
    return rank > chain->visits[chain->left].rank && rank < chain->visits[chain->right].rank;
}

/* Whether the link from a visit to the next may be cut. */
static inline bool chain_may_cut(const struct chain *chain, int j)
{
    return j == chain->left || chain_holds(chain, j);
}

static inline bool chain_breaks_rule(const struct chain *chain, int j)
{
    return chain->visits[j].toll >= chain->terrain->penalty;
}

static inline double chain_move(const struct chain *chain, int exit, int entry)
{
    const struct terrain *terrain = chain->terrain;
    if (entry != NOBODY)
        return terrain_move(terrain, exit, entry);
    double finish = model_finish(terrain->model, chain->visits[terrain->head].job, exit);
    return MIN(finish, terrain->penalty);
}

static inline double chain_move_between(const struct chain *chain, int from, int to)
{
    return chain_move(chain, chain->visits[from].exit, chain->visits[to].entry);
}

/* Saves a visit in the journal, so that the trial may change it. */
static inline struct visit *chain_touch(struct chain *chain, int j)
{
    struct visit *visit = &chain->visits[j];
    if (!visit->saved) {
        chain->journal[++chain->journal_count] = (struct saved_visit){*visit, j};
        visit->saved = chain->journal_count;
    }
    return visit;
}

/* A visit as it was before the trial. */
static inline const struct visit *chain_original(const struct chain *chain, int j)
{
    const struct visit *visit = &chain->visits[j];
    return visit->saved ? &chain->journal[visit->saved].visit : visit;
}

static inline void chain_link(struct chain *chain, int from, int to)
{
    struct visit *visit = chain_touch(chain, from);
    double move = chain_move_between(chain, from, to);
    chain->delta += move - visit->move;
    visit->move = move;
    visit->next = to;
    chain_touch(chain, to)->previous = from;
}

static inline void chain_loosen(struct chain *chain, int j)
{
    if (chain->loose_count < MOST_LOOSE)
        chain->loose[chain->loose_count++] = j;
}

/* Reports the work done now and then, and says whether the run has stopped. */
static inline bool chain_poll(struct chain *chain)
{
    int64_t work = chain->work - chain->polled;
    const struct model *model = chain->terrain->model;
    /* A move callback that is asked late takes unknown time. */
    if (work < 20000 && (model->moves || model->coordinates))
        return run_stopped(chain->terrain->run);
    chain->polled = chain->work;
    return mlo_run_poll(chain->terrain->run, chain->worker, work);
}

/* Exponentially distributed, with a mean of 1. */
static inline double chain_random_excess(struct chain *chain)
{
    return -log(1 - random_unit(&chain->random));
}

#endif
