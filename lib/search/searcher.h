/* All that one worker changes: its route, the trial on top of it, and the pricing of both.
 *
 * `work` counts about a nanosecond for each unit. The amounts that the search adds to it are rough
 * timings of the code beside them. */
#ifndef MLO_SEARCH_SEARCHER_H
#define MLO_SEARCH_SEARCHER_H

#include "base/random.h"
#include "search/pricing.h"
#include "search/running_sums.h"
#include "search/trial.h"

/* Polling takes some 40 ns, which this much work hides. */
enum { WORK_PER_POLL = 20000 };

/* The cheapest way found to an exit, while jobs are chosen. */
struct arrival {
    double cost;
    int job, from;
};

/* How the list weighs an insertion at one place: it multiplies the moves in and out, and adds an
 * amount, of which only the differences between places mean anything. */
struct weighing {
    double in, out, added;
};

struct searcher {
    const struct search_tables *tables;
    struct random random;
    int worker;
    int64_t work, polled;

    struct chain chain;
    struct trial trial;
    struct pricing pricing; /* Only if costs depend on the list. */
    struct running_sums sums;

    uint32_t *marks; /* A visit is marked if its mark equals `mark`. */
    uint32_t mark;
    struct arrival *arrivals; /* By exit. */
    struct weighing *scanned; /* By the visit before the place: see scans.h. Or NULL. */
    double refit_gain;        /* What choosing the jobs of loose visits again has lately saved. */
};

/* Takes its memory from the arena; test arena->failed. */
void mlo_searcher_init(struct searcher *searcher, const struct search_tables *tables, int worker,
                       uint64_t seed, struct arena *arena);

/* Takes up a route, of which the `count` steps from number `from` may change. */
void mlo_searcher_take(struct searcher *searcher, const struct sequence *route, int from,
                       int count);

/* Whether the rules leave an entry open just after `label`. Absent visits close nothing. */
bool mlo_entry_open_at(struct searcher *searcher, int entry, int64_t label);

/* The fixed cost of a visit's job, or the penalty if its entry is closed. */
double mlo_job_cost_of(struct searcher *searcher, int j);

/* Unmarks every visit. */
void mlo_clear_marks(struct searcher *searcher);

/* Marks a visit, and says whether it was unmarked. */
static inline bool mark_visit(struct searcher *searcher, int j)
{
    bool fresh = searcher->marks[j] != searcher->mark;
    searcher->marks[j] = searcher->mark;
    return fresh;
}

static inline bool is_marked(const struct searcher *searcher, int j)
{
    return searcher->marks[j] == searcher->mark;
}

/* Reports the work done now and then, and says whether the run has stopped. */
static inline bool searcher_poll(struct searcher *searcher)
{
    int64_t work = searcher->work - searcher->polled;
    const struct model *model = searcher->tables->model;
    /* A move callback that is asked late takes unknown time. */
    if (work < WORK_PER_POLL && (model->moves || model->coordinates))
        return run_stopped(searcher->tables->run);
    searcher->polled = searcher->work;
    return mlo_run_poll(searcher->tables->run, searcher->worker, work);
}

/* Exponentially distributed, with a mean of 1. */
static inline double random_excess(struct searcher *searcher)
{
    return -log(1 - random_unit(&searcher->random));
}

/* Follows the last 64 values or so: few enough to keep up with a cooling. */
static inline void update_mean(double *mean, double value)
{
    *mean += (value - *mean) / 64;
}

/* Saves a visit in the journal, so that the trial may change it. */
static inline struct visit *trial_touch(struct searcher *searcher, int j)
{
    struct trial *trial = &searcher->trial;
    struct visit *visit = &searcher->chain.visits[j];
    if (!visit->saved) {
        trial->journal[++trial->journal_count] = (struct saved_visit){*visit, j};
        visit->saved = trial->journal_count;
    }
    return visit;
}

/* A visit as it was before the trial. */
static inline const struct visit *trial_original(const struct searcher *searcher, int j)
{
    const struct visit *visit = &searcher->chain.visits[j];
    return visit->saved ? &searcher->trial.journal[visit->saved].visit : visit;
}

/* Whether the move into a visit, or its job, is new. */
static inline bool is_joint(const struct searcher *searcher, int j)
{
    const struct visit *visit = &searcher->chain.visits[j];
    const struct visit *old = trial_original(searcher, j);
    int from = visit->previous;
    return from != old->previous || visit->job != old->job ||
           (from != NOBODY &&
            searcher->chain.visits[from].exit != trial_original(searcher, from)->exit);
}

/* Whether a visit may have passed others that the trial has not touched. */
static inline bool may_have_leapt(const struct searcher *searcher, int j)
{
    return searcher->trial.reinserts &&
           searcher->chain.visits[j].label != trial_original(searcher, j)->label;
}

/* The place in the running sums that best stands for a visit's place in the trial. */
static inline int place_near(const struct searcher *searcher, int j)
{
    const struct running_sums *sums = &searcher->sums;
    return MIN(may_have_leapt(searcher, j) ? sums->beside[j] : sums->place_of[j], sums->last - 1);
}

static inline struct visit *trial_set_list_cost(struct searcher *searcher, int j, double cost)
{
    struct visit *visit = trial_touch(searcher, j);
    searcher->trial.delta += cost - visit->list_cost;
    visit->list_cost = cost;
    return visit;
}

static inline void trial_link(struct searcher *searcher, int from, int to)
{
    struct visit *visit = trial_touch(searcher, from);
    double move_cost = chain_move_between(&searcher->chain, from, to);
    searcher->trial.delta += move_cost - visit->move_cost;
    visit->move_cost = move_cost;
    visit->next = to;
    trial_touch(searcher, to)->previous = from;
}

static inline void trial_loosen(struct searcher *searcher, int j)
{
    struct trial *trial = &searcher->trial;
    if (trial->loose_count < MOST_LOOSE)
        trial->loose[trial->loose_count++] = j;
}

#endif
