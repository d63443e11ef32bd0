/* Each probe asks the method whether some route keeps all its steps within a threshold. A yes
 * brings a better route, and a no a better bound. A probe has a budget, so it may also end without
 * an answer; the budget grows when no probe gives one. */
#include "solve/bottleneck.h"

#include "base/system.h"
#include "bound/prover.h"
#include "model/measure.h"
#include "solve/step_costs.h"
#include "solve/threshold.h"

#define DEAREST_PART 0.9 /* Of the limit. What is left is for the sum. */
/* The first budget pays for setting a method up, several times over. */
#define FIRST_WORK 2e6
#define FIRST_WORK_PER_MOVE 100
#define MOST_FIRST_WORK 1e9
#define MOST_WORK 1e18 /* Years; it keeps a budget finite. */
#define GROWTH                                                                                     \
    3 /* A probe starts afresh, so the budget must grow fast for little to be wasted.              \
       */
/* A proof just below the best route would end the solve, so it gets this many budgets. */
#define CLOSING_BUDGETS 3
/* Without a limit and without hope of a proof, the solve ends after so many rounds in vain. */
#define MOST_IDLE_ROUNDS 3
/* If so many budgets bring no route at all, the method gets all that is left to find one. */
#define FIRST_ROUTE_ROUNDS 6

struct bottleneck {
    struct request request;
    /* What thresholds are held against. Where promises were converted, it is the literal model, as
     * a step must be on the same side of a threshold for a probe as for the incumbent. */
    const struct model *model;
    struct run *run;
    struct incumbent *best;
    struct threshold threshold;
    struct slice slice; /* For the dearest step. */
    double budget;
    /* Thresholds from the first to the second had no answer within this budget. */
    double least_open, most_open;
    bool lacks_memory; /* A proof did. */

    /* The method that is running. */
    struct incumbent *inner;
    bool on_threshold, ends_early;
    int64_t improvements; /* Those of `inner` that have been offered to `best`. */

    /* The caller's, which the run has only between probes. */
    double work_limit;
    void (*report)(void *context);
    void *report_context;
};

static bool is_full(const struct bottleneck *solve)
{
    return solve->request.ranks || solve->request.method == METHOD_FULL;
}

static bool stopped_by_budget(const struct run *run)
{
    int64_t stop = shared_get(&run->stop);
    return stop == MEGALO_STOP_TIME || stop == MEGALO_STOP_WORK;
}

/* The run's report while a method runs. It passes routes on as they are found. */
static void follow(void *context)
{
    struct bottleneck *solve = context;
    struct run *run = solve->run;
    const struct incumbent *inner = solve->inner;
    if (inner->improvements != solve->improvements) {
        solve->improvements = inner->improvements;
        const int *jobs =
            solve->on_threshold ? mlo_threshold_route(&solve->threshold, inner) : inner->jobs;
        (void)mlo_incumbent_offer(solve->best, inner->start, jobs);
    }
    /* A cancel would be lost behind a stop that is only the probe's. */
    if (solve->report && !stopped_by_budget(run)) {
        double work_limit = run->work_limit;
        run->work_limit = solve->work_limit;
        run->progress = 0; /* The method knows only its own. */
        solve->report(solve->report_context);
        run->work_limit = work_limit;
    }
    if (solve->ends_early && mlo_now() - solve->slice.started >= solve->slice.seconds)
        mlo_run_stop(run, MEGALO_STOP_TIME);
}

/* Runs the method on an incumbent's model. With a finite budget, it leaves the run going. */
static megalo_error run_method(struct bottleneck *solve, enum method method,
                               struct incumbent *inner, double budget)
{
    struct run *run = solve->run;
    if (!solve->request.ranks && (mlo_run_checkpoint(run, 0) || incumbent_settled(inner)))
        return MEGALO_OK;
    solve->inner = inner;
    solve->improvements = inner->improvements;
    solve->on_threshold = inner->pricer.model == &solve->threshold.model;
    budget = is_full(solve) ? INFINITY : budget;
    solve->ends_early = budget < INFINITY && solve->best->cost < INFINITY;
    run->work_limit = fmin(solve->work_limit, run_work(run) + budget);
    if (solve->ends_early)
        run->work_limit = fmin(run->work_limit, solve->slice.first_work + solve->slice.work);
    run->report = follow;
    run->report_context = solve;

    struct request request = {method, solve->request.seed++, solve->request.ranks};
    megalo_error error = mlo_solve_by(request, inner->pricer.model, run, inner);
    run->work_limit = solve->work_limit;
    run->report = solve->report;
    run->report_context = solve->report_context;
    run->progress = 0;
    if (budget < INFINITY && stopped_by_budget(run) && !run_failed(run)) {
        shared_set(&run->stop, MEGALO_STOP_NONE);
        (void)mlo_run_checkpoint(run, 0);
    }
    return error;
}

/* A route of low sum is a good start, and a search for it can use all that the model knows. */
static megalo_error find_first_route(struct bottleneck *solve)
{
    struct arena arena = arena_on(solve->run->memory);
    struct incumbent by_sum;
    mlo_incumbent_init(&by_sum, solve->best->pricer.model, solve->run, &arena);
    megalo_error error = arena.failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
    bool again = !error;
    for (int round = 0; again; round++) {
        error =
            run_method(solve, solve->request.method, &by_sum,
                       round < FIRST_ROUTE_ROUNDS ? solve->budget * pow(GROWTH, round) : INFINITY);
        again = !error && round < FIRST_ROUTE_ROUNDS && solve->best->cost == INFINITY &&
                !incumbent_settled(&by_sum) && !run_stopped(solve->run);
    }
    if (!error && by_sum.lower_bound == INFINITY)
        mlo_incumbent_raise(solve->best, INFINITY);
    mlo_arena_release(&arena);
    return error;
}

/* If no route is within this threshold, the best one counts as optimal. */
static double just_below(const struct bottleneck *solve)
{
    const struct incumbent *best = solve->best;
    double level = best->cost * (1 - OPTIMALITY_TOLERANCE / 2) - 2 * mlo_incumbent_tie(best);
    level = MIN(level, nextafter(best->cost, 0)); /* The tiniest costs lack those digits. */
    return solve->model->integral ? floor(level) : level;
}

/* Ranks may have made different tables, and so know more or less. */
static bool agree(struct bottleneck *solve, double *number)
{
    return !solve->request.ranks || mlo_ranks_greatest(solve->request.ranks, solve->run, number);
}

static void raise_bound(struct bottleneck *solve, double bound)
{
    if (agree(solve, &bound))
        mlo_incumbent_raise(solve->best, bound);
}

static void leave_open(struct bottleneck *solve, double level)
{
    solve->least_open = MIN(solve->least_open, level);
    solve->most_open = MAX(solve->most_open, level);
}

/* On a short budget `auto` would only search, so the probes that are to prove ask `bounded`. */
static megalo_error run_probe(struct bottleneck *solve, struct incumbent *probe, double budget,
                              bool to_prove)
{
    enum method method = solve->request.method;
    if (!to_prove || method != METHOD_AUTO || is_full(solve) ||
        !mlo_prover_fits(&solve->threshold.model))
        return run_method(solve, method, probe, budget);
    megalo_error error = run_method(solve, METHOD_BOUNDED, probe, budget);
    /* A proof that lacks memory is no reason to give up the search. */
    solve->lacks_memory |= error == MEGALO_ERROR_MEMORY;
    return error == MEGALO_ERROR_MEMORY && !shared_get(&solve->run->memory->failed) ? MEGALO_OK
                                                                                    : error;
}

static megalo_error try_threshold(struct bottleneck *solve, double level, double budget,
                                  bool to_prove)
{
    struct incumbent *best = solve->best, probe;
    double before = best->cost;
    bool closing = level >= just_below(solve);
    if (!agree(solve, &level))
        return MEGALO_OK;
    megalo_error error = mlo_threshold_set(&solve->threshold, THRESHOLD_SOFT, level, best, &probe);
    if (error || run_stopped(solve->run))
        return error;
    /* Only a free route is wanted. So the known one passes for as cheap as any other can be, which
     * lets a bound drop every step that is not free. */
    probe.cost = MIN(probe.cost, 1);
    error = run_probe(solve, &probe, budget, to_prove);
    if (probe.cost == 0 && !(best->cost < before)) {
        mlo_run_fail(solve->run, MEGALO_ERROR_CALLBACK,
                     &(struct failure){"a callback gave two answers to the same question"});
    } else if (probe.cost > 0 && incumbent_settled(&probe)) {
        double next = solve->model->integral ? floor(level) + 1 : level;
        raise_bound(solve,
                    closing ? INFINITY : fmax(next, mlo_next_step_cost(solve->model, level)));
    } else if (probe.cost > 0) {
        leave_open(solve, level);
    }
    return error;
}

/* Every route that the search finds on its way is offered, so one run can gain much. */
static megalo_error search_towards(struct bottleneck *solve, double level)
{
    struct incumbent guided;
    megalo_error error =
        mlo_threshold_set(&solve->threshold, THRESHOLD_GUIDING, level, solve->best, &guided);
    if (!error && !run_stopped(solve->run))
        error = run_method(solve, METHOD_HEURISTIC, &guided, solve->budget);
    if (solve->best->cost > level)
        leave_open(solve, level);
    return error;
}

static bool goes_on(struct bottleneck *solve)
{
    struct run *run = solve->run;
    return !incumbent_settled(solve->best) && !run_stopped(run) &&
           (is_full(solve) ||
            (!mlo_run_checkpoint(run, 0) && mlo_slice_used(run, &solve->slice) < 1));
}

enum aim { RAISE_BOUND, LOWER_COST, BEAT_BEST, PROVE_BEST, AIMS };

/* The first two halve what is left on their side of the thresholds that had no answer. */
static megalo_error aim_at(struct bottleneck *solve, enum aim aim)
{
    double low = solve->best->lower_bound, high = just_below(solve);
    if (solve->least_open > high) {
        solve->least_open = INFINITY;
        solve->most_open = -1;
    }
    bool to_prove = aim == RAISE_BOUND || aim == PROVE_BEST;
    if (to_prove && solve->request.method == METHOD_HEURISTIC)
        return MEGALO_OK;
    if (aim == BEAT_BEST)
        return solve->request.method == METHOD_BOUNDED || is_full(solve)
                   ? MEGALO_OK
                   : try_threshold(solve, high, solve->budget, false);
    if (aim == PROVE_BEST)
        return try_threshold(solve, high, CLOSING_BUDGETS * solve->budget, true);
    double level = aim == RAISE_BOUND ? (low + MIN(solve->least_open, high)) / 2
                                      : (MAX(solve->most_open, low) + high) / 2;
    level = solve->model->integral ? floor(level) : level;
    if (aim == LOWER_COST && !is_full(solve) && level > 0)
        return search_towards(solve, level);
    bool is_open = level >= solve->least_open && level <= solve->most_open;
    return is_open || level >= high ? MEGALO_OK
                                    : try_threshold(solve, level, solve->budget, to_prove);
}

static bool may_give_up(const struct bottleneck *solve)
{
    return solve->request.method == METHOD_AUTO && solve->slice.seconds == INFINITY &&
           solve->slice.work == INFINITY &&
           (solve->lacks_memory || !mlo_prover_fits(&solve->threshold.model));
}

/* This first bound is often the optimum. */
static megalo_error try_floor(struct bottleneck *solve)
{
    raise_bound(solve, mlo_dearest_step_floor(solve->model));
    double level = MIN(solve->best->lower_bound, just_below(solve));
    return goes_on(solve) ? try_threshold(solve, level, solve->budget, true) : MEGALO_OK;
}

static megalo_error lower_dearest_step(struct bottleneck *solve)
{
    const struct incumbent *best = solve->best;
    megalo_error error = MEGALO_OK;
    for (int idle = 0; !error && goes_on(solve);) {
        double before = best->cost;
        for (enum aim aim = RAISE_BOUND; aim < AIMS && !error && goes_on(solve); aim++) {
            double cost = best->cost;
            error = aim_at(solve, aim);
            if (aim == BEAT_BEST && best->cost < cost)
                break; /* A route that is so soon beaten is not worth a proof. */
        }
        idle = best->cost < before ? 0 : idle + 1;
        if (idle >= MOST_IDLE_ROUNDS && may_give_up(solve))
            break;
        if (idle > 0) {
            solve->budget = fmin(GROWTH * solve->budget, MOST_WORK);
            solve->least_open = INFINITY;
            solve->most_open = -1;
        }
    }
    return error;
}

static megalo_error lower_sum(struct bottleneck *solve, bool *proven)
{
    struct incumbent *best = solve->best, within;
    double level = best->cost + mlo_incumbent_tie(best) / 2;
    if (!agree(solve, &level))
        return MEGALO_OK;
    megalo_error error = mlo_threshold_set(&solve->threshold, THRESHOLD_HARD, level, best, &within);
    if (error || run_stopped(solve->run))
        return error;
    error = run_method(solve, solve->request.method, &within, INFINITY);
    *proven = incumbent_settled(&within);
    return error;
}

/* A sum that is soon proven leaves the rest of its time to the dearest step again. */
static megalo_error alternate(struct bottleneck *solve, bool *sum_open)
{
    struct incumbent *best = solve->best;
    struct run *run = solve->run;
    megalo_error error = try_floor(solve);
    int64_t proven_for = -1; /* The incumbent's count of improvements. */
    for (bool again = true; again && !error && !run_stopped(run);) {
        error = lower_dearest_step(solve);
        bool proven = proven_for == best->improvements;
        if (!error && !run_stopped(run) && !proven)
            error = lower_sum(solve, &proven);
        proven_for = best->improvements;
        *sum_open = !proven || !incumbent_settled(best);
        again = proven && !incumbent_settled(best) && !may_give_up(solve) &&
                !mlo_run_checkpoint(run, 1000);
        solve->slice = mlo_slice_of(run, DEAREST_PART);
    }
    return error;
}

megalo_error mlo_solve_bottleneck(struct request request, const struct model *model,
                                  struct run *run, struct incumbent *best, bool *sum_open)
{
    double moves = (double)model->exit_count * model->entry_count;
    struct bottleneck solve = {
        .request = request,
        .model = model->literal ? model->literal : model,
        .run = run,
        .best = best,
        .slice = mlo_slice_of(run, DEAREST_PART),
        .budget = run->workers * fmin(FIRST_WORK + FIRST_WORK_PER_MOVE * moves, MOST_FIRST_WORK),
        .least_open = INFINITY,
        .most_open = -1,
        .work_limit = run->work_limit,
        .report = run->report,
        .report_context = run->report_context};
    megalo_error error = find_first_route(&solve);
    *sum_open = best->lower_bound < INFINITY;
    if (error || run_stopped(run) || best->cost == INFINITY)
        return error;
    if (model->size == 0) {
        for (int start = 0; start < model->start_count; start++)
            (void)mlo_incumbent_offer(best, start, best->jobs);
        mlo_incumbent_raise(best, INFINITY);
        *sum_open = false;
        return MEGALO_OK;
    }
    error = model->literal ? mlo_measure_callbacks(model->literal) : MEGALO_OK;
    if (!error)
        error = mlo_threshold_init(&solve.threshold, solve.model);
    if (!error)
        error = alternate(&solve, sum_open);
    mlo_threshold_release(&solve.threshold);
    return error;
}
