/* The methods `auto` and `bounded`, which share a budget between the search, the prover and the
 * full recursion. Amounts are in the run's unit of work, and a second counts as 1e9 of it. */
#include "base/system.h"
#include "bound/cycles.h"
#include "bound/floor.h"
#include "bound/prover.h"
#include "dp/full.h"
#include "search/search.h"
#include "solve/methods.h"

#include <math.h>

#define FLOOR_WORK 3e8      /* Enough for the cheap bound on some ten thousand points. */
#define QUICK_COUNT 4e6     /* Counting lists for longer would delay the easiest proofs. */
#define LONG_COUNT 5e8      /* More lists than this counts would not fit the memory. */
#define EASY_UNITS 25       /* Most proofs come within these. */
#define BRANCHING_UNITS 5   /* Branching on cycles ends soon, or not at all. */
#define HOPEFUL_UNITS 100   /* With these a proof in sight is worth most of the budget. */
#define HOPELESS_UNITS 800  /* With these the search has little left to gain. */
#define FULL_CAUTION 1.3    /* Its time is only a guess, and half of it is worth nothing. */
#define HEADWAY 0.6         /* The part of the gap that the periods left must promise to close. */
#define IN_SIGHT 0.6        /* With less of the gap left after a period, one more may close it. */
#define LEAST_PART 0.1      /* Of the budget, for the prover: even a loose bound tells much. */
#define MOST_PART 0.75      /* A last pass may overrun, and one that is cut short proves nothing. */
#define LAST_PERIOD 2.5     /* With less left than this many periods, one takes it all. */
#define BREEDING_WORK 2.5e6 /* For each megalopolis, to breed a small population to its end. */

struct schedule {
    const struct model *model;
    struct run *run;
    struct incumbent *best;
    struct search *search;
    struct prover *prover; /* NULL once it can do no more. */
    double unit;           /* The prover's first period: what counts as short for this problem. */
    bool in_sight;         /* The last period closed much of the gap, or nearly all. */
    int idle_periods;      /* In a row, without headway. */
    struct full_size full;
    bool full_failed, short_of_memory;
};

static bool over(const struct schedule *schedule)
{
    return incumbent_settled(schedule->best) || mlo_run_checkpoint(schedule->run, 0);
}

/* What one worker could still do, if `workers` were to share the work that is left. */
static double budget(const struct schedule *schedule, int workers)
{
    struct slice rest = mlo_slice_of(schedule->run, 1);
    return fmin(rest.seconds * 1e9, rest.work / workers);
}

/* At most `work`, and at most a part of the budget. */
static struct slice slice_within(const struct schedule *schedule, double work, double part)
{
    struct slice slice = mlo_slice_of(schedule->run, part);
    slice.work = fmin(slice.work, work);
    return slice;
}

/* A method that lacks memory is no reason to give up on the others. */
static bool ran_out(struct schedule *schedule, megalo_error error)
{
    schedule->short_of_memory |= error != MEGALO_OK;
    return error != MEGALO_OK;
}

static void drop_prover(struct schedule *schedule)
{
    mlo_prover_free(schedule->prover);
    schedule->prover = NULL;
}

/* The search has the first call on memory. */
static megalo_error search_for(struct schedule *schedule, double work, double part)
{
    if (over(schedule))
        return MEGALO_OK;
    struct slice slice = slice_within(schedule, work * schedule->run->workers, part);
    schedule->run->phase = "search";
    return mlo_search_run(schedule->search, &slice);
}

/* One period of the prover, within the slice. */
static void prove_once(struct schedule *schedule, const struct slice *whole)
{
    double left = 1 - mlo_slice_used(schedule->run, whole);
    double work = mlo_prover_next_work(schedule->prover);
    /* Only the widest pass counts, so one long period is better than it and a short one. */
    double done = run_work(schedule->run) - whole->first_work;
    if (left < 1 && done > work / 2 && done * left / (1 - left) < LAST_PERIOD * work)
        work *= LAST_PERIOD;
    struct slice slice = slice_within(schedule, fmin(work, left * whole->work), 0.9);
    slice.seconds = fmin(slice.seconds, left * whole->seconds);
    megalo_error error = mlo_prover_period(schedule->prover, &slice);
    if (ran_out(schedule, error) || mlo_prover_finished(schedule->prover))
        drop_prover(schedule);
}

static double gap(const struct schedule *schedule)
{
    return schedule->best->cost - schedule->best->lower_bound;
}

/* Periods grow by half or more, so at most this many more fit in a slice of which a part is used.
 */
static int periods_left(double used)
{
    int periods = 1;
    for (; periods < 10 && used < 1; periods++)
        used *= 1.5;
    return periods;
}

/* The prover is sure of one part of the budget, and goes on up to the other while a proof is in
 * sight. It never gets more than `work`. */
static void prove_for(struct schedule *schedule, double work, double sure_part, double most_part)
{
    struct slice sure = slice_within(schedule, work, sure_part);
    struct slice most = slice_within(schedule, work, most_part);
    if (fmin(most.seconds * 1e9, most.work) < 0.7 * schedule->unit)
        return;
    while (schedule->prover && !over(schedule)) {
        const struct slice *slice = schedule->idle_periods < 3 ? &most : &sure;
        if (mlo_slice_used(schedule->run, slice) >= 0.85)
            return;
        double before = gap(schedule);
        prove_once(schedule, slice);
        schedule->in_sight = gap(schedule) < IN_SIGHT * before ||
                             (schedule->prover && mlo_prover_missed_narrowly(schedule->prover));
        double promise =
            (before - gap(schedule)) * periods_left(mlo_slice_used(schedule->run, &most));
        schedule->idle_periods = promise < HEADWAY * before ? schedule->idle_periods + 1 : 0;
    }
}

static bool full_may_fit(const struct schedule *schedule)
{
    int workers = schedule->model->thread_safe ? schedule->run->workers : 1;
    return !schedule->full_failed &&
           schedule->full.bytes <= (double)mlo_memory_left(schedule->run->memory) &&
           FULL_CAUTION * schedule->full.work / workers <= budget(schedule, workers);
}

static bool full_fits(const struct schedule *schedule)
{
    return schedule->full.complete && full_may_fit(schedule);
}

static void count_lists(struct schedule *schedule, double effort)
{
    if (over(schedule) || schedule->full.complete || !full_may_fit(schedule))
        return;
    effort = fmin(effort, 0.03 * budget(schedule, 1));
    schedule->full_failed =
        ran_out(schedule, mlo_full_measure(schedule->model, schedule->run, schedule->best, effort,
                                           &schedule->full));
}

static void try_full(struct schedule *schedule)
{
    if (!over(schedule) && full_fits(schedule))
        schedule->full_failed =
            ran_out(schedule, mlo_full_solve(schedule->model, schedule->run, schedule->best));
}

/* The more ample the budget, the less the search gains from its last part. The prover's part grows
 * with it, as if `ample` units were enough for all of it. */
static double prover_part(const struct schedule *schedule, double ample)
{
    return fmin(fmax(budget(schedule, 1) / (ample * schedule->unit), LEAST_PART), MOST_PART);
}

/* The bound mostly wins by far, but it cannot see callbacks. Where the full recursion is sure to
 * end in time, the prover may only add a little to that. */
static void race_full(struct schedule *schedule)
{
    double workers = schedule->run->workers;
    double part = schedule->model->calls_user ? 0.1 : 0.5;
    double spare = budget(schedule, 1) - FULL_CAUTION * schedule->full.work / workers;
    double work = part * schedule->full.work / workers;
    double most = prover_part(schedule, HOPEFUL_UNITS);
    prove_for(schedule, schedule->model->depends_on_list ? fmin(work, spare / 2) : work, most,
              most);
    try_full(schedule);
}

/* With no limit, turns double until there is a proof, or nothing is left but a search that has
 * stopped finding. */
static megalo_error alternate_freely(struct schedule *schedule)
{
    megalo_error error = MEGALO_OK;
    for (int turn = 0, idle = 0; !error && !over(schedule) && (schedule->prover || idle < 3);
         turn++) {
        double work = ldexp(fmin(16 * schedule->unit, 2e9), turn);
        double cost = schedule->best->cost;
        prove_for(schedule, fmax(2 * work, schedule->unit), 1, 1);
        error = search_for(schedule, work / 2, 1);
        idle = schedule->best->cost < cost ? 0 : idle + 1;
    }
    return error;
}

/* Easy proofs come first. A harder one is worth a better route to beat, if there is time for it. */
static megalo_error alternate(struct schedule *schedule)
{
    megalo_error error = MEGALO_OK;
    bool ample = budget(schedule, 1) > HOPEFUL_UNITS * schedule->unit;
    if (schedule->prover && ample) {
        prove_for(schedule, EASY_UNITS * schedule->unit, 0.05, 0.25);
        error =
            schedule->prover ? search_for(schedule, EASY_UNITS * schedule->unit, 0.1) : MEGALO_OK;
    }
    if (error)
        return error;
    prove_for(schedule, INFINITY, prover_part(schedule, HOPELESS_UNITS),
              prover_part(schedule, HOPEFUL_UNITS));
    if (ample && schedule->in_sight)
        prove_for(schedule, INFINITY, MOST_PART, MOST_PART);
    return search_for(schedule, INFINITY, 1);
}

/* With loads and terms one population mostly finds the best route, and a second, four times as
 * large, nearly always. After them the time is better spent on the bound, if it can get anywhere.
 */
static megalo_error prove_mostly(struct schedule *schedule)
{
    const struct model *model = schedule->model;
    double part = prover_part(schedule, HOPEFUL_UNITS);
    double breeding = BREEDING_WORK * model->size * (model->has_move_terms ? 3 : 1);
    megalo_error error = MEGALO_OK;
    if (part > 2 * LEAST_PART) {
        error = search_for(schedule, breeding, 0.2);
        if (!error)
            prove_for(schedule, EASY_UNITS * schedule->unit, 0.1, 0.1);
        if (!error)
            error = search_for(schedule, 4 * breeding, 0.25);
    }
    /* The first period on terms is mostly spent on tables, and the bound comes with the next. */
    double first = 3 * schedule->unit / budget(schedule, 1);
    if (model->has_move_terms && first < 0.5)
        part = fmax(part, first);
    if (!error)
        prove_for(schedule, INFINITY, part, part);
    return error ? error : search_for(schedule, INFINITY, 1);
}

static megalo_error run_auto(struct schedule *schedule)
{
    count_lists(schedule, QUICK_COUNT);
    if (schedule->full.work < schedule->unit * schedule->run->workers)
        try_full(schedule);
    megalo_error error = search_for(schedule, schedule->unit / 2, 0.1);
    if (error)
        return error;
    count_lists(schedule, LONG_COUNT);
    if (full_fits(schedule))
        race_full(schedule);
    if (budget(schedule, 1) == INFINITY)
        return alternate_freely(schedule);
    return mlo_prover_sees_lists(schedule->model) ? prove_mostly(schedule) : alternate(schedule);
}

static megalo_error run_bounded(struct schedule *schedule)
{
    if (!schedule->prover)
        return over(schedule) ? MEGALO_OK
                              : mlo_full_solve(schedule->model, schedule->run, schedule->best);
    megalo_error error = search_for(schedule, schedule->unit / 4, 0.1);
    while (!error && schedule->prover && !over(schedule)) {
        struct slice rest = mlo_slice_of(schedule->run, 1);
        prove_once(schedule, &rest);
        /* Narrow passes find poor routes, and a better one lets them drop more. */
        if (schedule->prover)
            error = search_for(schedule, mlo_prover_next_work(schedule->prover) / 16, 0.1);
    }
    return error;
}

static megalo_error begin(struct schedule *schedule, uint64_t seed)
{
    schedule->run->phase = "search";
    megalo_error error =
        mlo_search_new(schedule->model, schedule->run, schedule->best, seed, &schedule->search);
    if (!error)
        error = mlo_search_first(schedule->search);
    if (error || over(schedule))
        return error;
    struct slice slice = slice_within(schedule, FLOOR_WORK, 0.05);
    ran_out(schedule, mlo_floor_raise(schedule->model, schedule->run, schedule->best, &slice));
    if (mlo_cycles_suit(schedule->model) && !over(schedule)) {
        slice = slice_within(schedule, BRANCHING_UNITS * schedule->unit, 0.3);
        ran_out(schedule,
                mlo_cycles_branch(schedule->model, schedule->run, schedule->best, &slice));
    }
    if (mlo_prover_fits(schedule->model))
        error = mlo_prover_new(schedule->model, schedule->run, schedule->best, &schedule->prover);
    return error;
}

static megalo_error carry_out(megalo_error (*method)(struct schedule *), const struct model *model,
                              struct run *run, struct incumbent *best, uint64_t seed)
{
    struct schedule schedule = {.model = model, .run = run, .best = best};
    schedule.unit = mlo_prover_first_work(model) + 1e5;
    megalo_error error = begin(&schedule, seed);
    if (!error)
        error = method(&schedule);
    mlo_prover_free(schedule.prover);
    mlo_search_free(schedule.search);
    if (!error && schedule.short_of_memory && !over(&schedule))
        error = MEGALO_ERROR_MEMORY;
    return error;
}

megalo_error mlo_solve_auto(const struct model *model, struct run *run, struct incumbent *best,
                            uint64_t seed)
{
    return carry_out(run_auto, model, run, best, seed);
}

megalo_error mlo_solve_bounded(const struct model *model, struct run *run, struct incumbent *best,
                               uint64_t seed)
{
    return carry_out(run_bounded, model, run, best, seed);
}
