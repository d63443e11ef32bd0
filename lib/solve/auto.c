/* The methods `auto` and `bounded`, which share a budget between the search, the prover and the
 * full recursion. Amounts are in the run's unit of work, and a second counts as 1e9 of it. */
#include "base/system.h"
#include "bound/floor.h"
#include "bound/prover.h"
#include "dp/full.h"
#include "search/search.h"
#include "solve/methods.h"

#include <math.h>

#define FLOOR_WORK 3e8
#define QUICK_COUNT 4e6
#define LONG_COUNT 5e8
#define EASY_UNITS 25
#define HOPEFUL_UNITS 100
#define HOPELESS_UNITS 800
#define FULL_CAUTION 1.3 /* Its time is only a guess, and half of it is worth nothing. */
#define HEADWAY 0.6      /* The part of the gap that the periods left must promise to close. */

struct plan {
    const struct model *model;
    struct run *run;
    struct incumbent *best;
    struct search *search;
    struct prover *prover; /* NULL once it can do no more. */
    double unit;           /* The prover's first period: what counts as short for this problem. */
    int idle_periods;      /* In a row, without headway. */
    struct full_size full;
    bool full_failed, short_of_memory;
};

static bool over(const struct plan *plan)
{
    return incumbent_settled(plan->best) || mlo_run_checkpoint(plan->run, 0);
}

/* What one worker could still do, if `workers` were to share the work that is left. */
static double budget(const struct plan *plan, int workers)
{
    struct slice rest = mlo_slice_of(plan->run, 1);
    return fmin(rest.seconds * 1e9, rest.work / workers);
}

/* At most `work`, and at most a part of the budget. */
static struct slice slice_within(const struct plan *plan, double work, double part)
{
    struct slice slice = mlo_slice_of(plan->run, part);
    slice.work = fmin(slice.work, work);
    return slice;
}

/* A method that lacks memory is no reason to give up on the others. */
static bool ran_out(struct plan *plan, megalo_error error)
{
    plan->short_of_memory |= error != MEGALO_OK;
    return error != MEGALO_OK;
}

static void drop_prover(struct plan *plan)
{
    mlo_prover_free(plan->prover);
    plan->prover = NULL;
}

/* The search has the first call on memory. */
static megalo_error search_for(struct plan *plan, double work, double part)
{
    if (over(plan))
        return MEGALO_OK;
    struct slice slice = slice_within(plan, work * plan->run->workers, part);
    plan->run->phase = "search";
    return mlo_search_run(plan->search, &slice);
}

/* One period of the prover, within the slice. */
static void prove_once(struct plan *plan, const struct slice *whole)
{
    double left = 1 - mlo_slice_used(plan->run, whole);
    double work = mlo_prover_next_work(plan->prover);
    struct slice slice = slice_within(plan, fmin(work, left * whole->work), 0.9);
    slice.seconds = fmin(slice.seconds, left * whole->seconds);
    megalo_error error = mlo_prover_period(plan->prover, &slice);
    if (ran_out(plan, error) || mlo_prover_finished(plan->prover))
        drop_prover(plan);
}

static double gap(const struct plan *plan)
{
    return plan->best->cost - plan->best->lower_bound;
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
static void prove_for(struct plan *plan, double work, double sure_part, double most_part)
{
    struct slice sure = slice_within(plan, work, sure_part);
    struct slice most = slice_within(plan, work, most_part);
    if (fmin(most.seconds * 1e9, most.work) < 0.7 * plan->unit)
        return;
    while (plan->prover && !over(plan)) {
        const struct slice *slice = plan->idle_periods < 3 ? &most : &sure;
        if (mlo_slice_used(plan->run, slice) >= 0.85)
            return;
        double before = gap(plan);
        prove_once(plan, slice);
        double promise = (before - gap(plan)) * periods_left(mlo_slice_used(plan->run, &most));
        plan->idle_periods = promise < HEADWAY * before ? plan->idle_periods + 1 : 0;
    }
}

static bool full_may_fit(const struct plan *plan)
{
    int workers = plan->model->thread_safe ? plan->run->workers : 1;
    return !plan->full_failed && plan->full.bytes <= (double)mlo_memory_left(plan->run->memory) &&
           FULL_CAUTION * plan->full.work / workers <= budget(plan, workers);
}

static bool full_fits(const struct plan *plan)
{
    return plan->full.complete && full_may_fit(plan);
}

static void count_lists(struct plan *plan, double effort)
{
    if (over(plan) || plan->full.complete || !full_may_fit(plan))
        return;
    effort = fmin(effort, 0.03 * budget(plan, 1));
    plan->full_failed =
        ran_out(plan, mlo_full_measure(plan->model, plan->run, plan->best, effort, &plan->full));
}

static void try_full(struct plan *plan)
{
    if (!over(plan) && full_fits(plan))
        plan->full_failed = ran_out(plan, mlo_full_solve(plan->model, plan->run, plan->best));
}

/* The more ample the budget, the less the search gains from its last part. The prover's part grows
 * with it, as if `ample` units were enough for all of it. */
static double prover_part(const struct plan *plan, double ample)
{
    return fmin(fmax(budget(plan, 1) / (ample * plan->unit), 0.1), 0.75);
}

/* The bound mostly wins by far, but it cannot see surcharges. Where the full recursion is sure to
 * end in time, the prover may only add a little to that. */
static void race_full(struct plan *plan)
{
    double workers = plan->run->workers;
    double part = plan->model->depends_on_list ? 0.1 : 0.5;
    double spare = budget(plan, 1) - FULL_CAUTION * plan->full.work / workers;
    double work = part * plan->full.work / workers;
    double most = prover_part(plan, HOPEFUL_UNITS);
    prove_for(plan, plan->model->depends_on_list ? fmin(work, spare / 2) : work, most, most);
    try_full(plan);
}

/* With no limit, turns double until there is a proof, or nothing is left but a search that has
 * stopped finding. */
static megalo_error alternate_freely(struct plan *plan)
{
    megalo_error error = MEGALO_OK;
    for (int turn = 0, idle = 0; !error && !over(plan) && (plan->prover || idle < 3); turn++) {
        double work = ldexp(fmin(16 * plan->unit, 2e9), turn);
        double cost = plan->best->cost;
        prove_for(plan, fmax(2 * work, plan->unit), 1, 1);
        error = search_for(plan, work / 2, 1);
        idle = plan->best->cost < cost ? 0 : idle + 1;
    }
    return error;
}

/* Easy proofs come first. A harder one is worth a better route to beat, if there is time for it. */
static megalo_error alternate(struct plan *plan)
{
    megalo_error error = MEGALO_OK;
    if (plan->prover && budget(plan, 1) > HOPEFUL_UNITS * plan->unit) {
        prove_for(plan, EASY_UNITS * plan->unit, 0.05, 0.25);
        error = plan->prover ? search_for(plan, EASY_UNITS * plan->unit, 0.1) : MEGALO_OK;
    }
    if (error)
        return error;
    prove_for(plan, INFINITY, prover_part(plan, HOPELESS_UNITS), prover_part(plan, HOPEFUL_UNITS));
    return search_for(plan, INFINITY, 1);
}

static megalo_error run_auto(struct plan *plan)
{
    count_lists(plan, QUICK_COUNT);
    if (plan->full.work < plan->unit * plan->run->workers)
        try_full(plan);
    megalo_error error = search_for(plan, plan->unit / 2, 0.1);
    if (error)
        return error;
    count_lists(plan, LONG_COUNT);
    if (full_fits(plan))
        race_full(plan);
    return budget(plan, 1) < INFINITY ? alternate(plan) : alternate_freely(plan);
}

static megalo_error run_bounded(struct plan *plan)
{
    if (!plan->prover)
        return over(plan) ? MEGALO_OK : mlo_full_solve(plan->model, plan->run, plan->best);
    megalo_error error = search_for(plan, plan->unit / 4, 0.1);
    while (!error && plan->prover && !over(plan)) {
        struct slice rest = mlo_slice_of(plan->run, 1);
        prove_once(plan, &rest);
        /* Narrow passes find poor routes, and a better one lets them drop more. */
        if (plan->prover)
            error = search_for(plan, mlo_prover_next_work(plan->prover) / 16, 0.1);
    }
    return error;
}

static megalo_error begin(struct plan *plan, uint64_t seed)
{
    plan->run->phase = "search";
    megalo_error error = mlo_search_new(plan->model, plan->run, plan->best, seed, &plan->search);
    if (!error)
        error = mlo_search_first(plan->search);
    if (error || over(plan))
        return error;
    struct slice slice = slice_within(plan, FLOOR_WORK, 0.05);
    ran_out(plan, mlo_floor_raise(plan->model, plan->run, plan->best, &slice));
    if (mlo_prover_fits(plan->model))
        error = mlo_prover_new(plan->model, plan->run, plan->best, &plan->prover);
    return error;
}

static megalo_error carry_out(megalo_error (*method)(struct plan *), const struct model *model,
                              struct run *run, struct incumbent *best, uint64_t seed)
{
    struct plan plan = {.model = model, .run = run, .best = best};
    plan.unit = mlo_prover_first_work(model) + 1e5;
    megalo_error error = begin(&plan, seed);
    if (!error)
        error = method(&plan);
    mlo_prover_free(plan.prover);
    mlo_search_free(plan.search);
    if (!error && plan.short_of_memory && !over(&plan))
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
