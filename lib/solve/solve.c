/* One solve from start to end: set up the run, call the method, and tell the outcome. */
#include "megalo/solve.h"

#include "base/number.h"
#include "base/system.h"

#include "model/measure.h"
#include "model/route.h"
#include "solve/bottleneck.h"
#include "solve/infeasible.h"
#include "solve/methods.h"
#include "solve/solution.h"

struct solve {
    const megalo_options *options;
    megalo_solution *solution;
    struct ranks *ranks;
    struct memory memory;
    struct run run;
    struct model model;
    struct incumbent incumbent;
    struct incumbent *best; /* NULL until the incumbent is ready. */
    bool sum_open;          /* The dearest step may be settled, but not yet the sum. */
};

static bool is_finished(const struct solve *solve)
{
    return solve->best && incumbent_settled(solve->best) && !solve->sum_open;
}

static void report(void *context)
{
    struct solve *solve = context;
    mlo_solution_update(solve->solution, &solve->run, solve->best);
    if (solve->options->progress(solve->options->progress_user, solve->solution) != 0)
        mlo_run_stop(&solve->run, MEGALO_STOP_CANCELLED);
}

static megalo_error start_threads(struct solve *solve)
{
    int workers = (int)mlo_option(solve->options, OPTION_THREADS);
    if (solve->ranks && (!solve->options || solve->options->values[OPTION_THREADS] == 0))
        workers = MAX(MIN(workers, mlo_machine_processor_count() / solve->ranks->neighbours), 1);
    megalo_error error =
        workers > 1 ? mlo_pool_start(&solve->memory, workers, &solve->run.pool) : MEGALO_OK;
    if (!error)
        solve->run.workers = workers;
    if (error == MEGALO_ERROR_SYSTEM)
        mlo_say(&solve->run.failure, "could not start %d threads: ask for fewer", workers);
    return error;
}

static megalo_error take_given_route(struct solve *solve, bool offers)
{
    if (!solve->options || !solve->options->route)
        return MEGALO_OK;
    int start = 0;
    struct incumbent *best = solve->best;
    int *jobs = mlo_alloc_raw(&solve->memory, (size_t)solve->model.size, sizeof *jobs);
    megalo_error error = jobs
                             ? mlo_route_to_jobs(solve->options->route, &best->pricer, &start, jobs)
                             : MEGALO_ERROR_MEMORY;
    if (!error && offers)
        (void)mlo_incumbent_offer(best, start, jobs);
    mlo_free(&solve->memory, jobs);
    return error;
}

static megalo_error prepare(struct solve *solve, const megalo_problem *problem)
{
    struct model *model = &solve->model;
    solve->run.phase = "set-up";
    if (solve->options && solve->options->progress) {
        solve->run.report = report;
        solve->run.report_context = solve;
    }
    megalo_error error = mlo_model_build(model, problem, &solve->run, true);
    if (!error)
        error = mlo_measure_callbacks(model);
    if (error)
        return error;
    mlo_incumbent_init(&solve->incumbent, model, &solve->run, &model->arena);
    if (model->arena.failed)
        return MEGALO_ERROR_MEMORY;
    if (!mlo_route_reserve(solve->solution->route, model->size)) {
        shared_set(&solve->memory.failed, 1);
        return MEGALO_ERROR_MEMORY;
    }
    solve->best = &solve->incumbent;
    solve->best->by_dearest = problem->objective == MEGALO_OBJECTIVE_BOTTLENECK;
    /* Ranks must choose the same thresholds, so there a route of one's own waits until the end. */
    error = take_given_route(solve, !(solve->ranks && solve->best->by_dearest));
    return error ? error : start_threads(solve);
}

/* Puts what the method returned into the run, which then holds the whole ending. */
static void record_ending(struct solve *solve, megalo_error error)
{
    struct run *run = &solve->run;
    run->report = NULL;
    if (run_failed(run))
        return;
    if (error == MEGALO_ERROR_MEMORY && !shared_get(&solve->memory.failed)) {
        mlo_run_stop(run, MEGALO_STOP_MEMORY);
    } else if (error) {
        struct failure failure = run->failure;
        if (error == MEGALO_ERROR_MEMORY)
            mlo_say(&failure, "out of memory after taking %s",
                    mlo_number_bytes((double)shared_get(&solve->memory.peak)).text);
        mlo_run_fail(run, error, &failure);
    } else if (!is_finished(solve) && !solve->ranks) {
        /* A method that used up its slice has reached the limit, even if it did not poll again. */
        (void)mlo_run_checkpoint(run, 0);
    }
}

static megalo_error conclude(struct solve *solve)
{
    struct run *run = &solve->run;
    megalo_solution *solution = solve->solution;
    mlo_solution_update(solution, run, solve->best);
    if (run_failed(run)) {
        solution->stop = MEGALO_STOP_ERROR;
        solution->failure = run->failure;
    } else if (run_stopped(run) && !is_finished(solve)) {
        solution->stop = (megalo_stop)shared_get(&run->stop);
        solution->failure = run->failure;
    } else {
        solution->stop = MEGALO_STOP_FINISHED;
        solution->statistics[STATISTIC_PROGRESS] = 1;
        if (megalo_solution_status(solution) == MEGALO_STATUS_INFEASIBLE)
            mlo_explain_infeasible(&solve->model, &solution->failure);
    }
    return (megalo_error)shared_get(&run->error);
}

static megalo_error run_method(struct solve *solve)
{
    struct request request = {(enum method)mlo_option(solve->options, OPTION_METHOD),
                              (uint64_t)mlo_option(solve->options, OPTION_SEED), solve->ranks};
    if (!solve->ranks && (incumbent_settled(solve->best) || mlo_run_checkpoint(&solve->run, 0)))
        return MEGALO_OK;
    if (!solve->best->by_dearest)
        return mlo_solve_by(request, &solve->model, &solve->run, solve->best);
    megalo_error error =
        mlo_solve_bottleneck(request, &solve->model, &solve->run, solve->best, &solve->sum_open);
    return !error && solve->ranks && solve->sum_open ? take_given_route(solve, true) : error;
}

static megalo_error check_request(struct solve *solve, const megalo_problem *problem)
{
    enum method method = (enum method)mlo_option(solve->options, OPTION_METHOD);
    if (!problem)
        return FAIL(&solve->run.failure, MEGALO_ERROR_ARGUMENT, "the problem is NULL");
    if (solve->ranks &&
        (solve->ranks->neighbours < 1 || solve->ranks->neighbours > solve->ranks->count))
        return FAIL(&solve->run.failure, MEGALO_ERROR_ARGUMENT,
                    "%d of %d ranks cannot share a machine", solve->ranks->neighbours,
                    solve->ranks->count);
    if (solve->ranks && method != METHOD_AUTO && method != METHOD_FULL)
        return FAIL(&solve->run.failure, MEGALO_ERROR_ARGUMENT,
                    "only the method full runs on ranks");
    return MEGALO_OK;
}

/* `ranks` is NULL for an ordinary solve. */
static megalo_error solve_with(const megalo_problem *problem, const megalo_options *options,
                               megalo_solution *solution, struct ranks *ranks)
{
    mlo_solution_clear(solution);
    struct solve solve = {.options = options, .solution = solution, .ranks = ranks};
    mlo_memory_init(&solve.memory, &solution->memory.allocator);
    mlo_options_start_run(options, &solve.memory, &solve.run);
    if (ranks && !option_is_set(options, OPTION_TIME_LIMIT))
        solve.run.deadline = INFINITY; /* The default of `full`, even if the method is `auto`. */
    if (ranks && !option_is_set(options, OPTION_MEMORY_LIMIT))
        solve.memory.limit /= MAX(ranks->neighbours, 1);

    megalo_error error = check_request(&solve, problem);
    if (!error)
        error = prepare(&solve, problem);
    if (!error)
        error = run_method(&solve);
    mlo_pool_stop(solve.run.pool);
    record_ending(&solve, error);
    if (!(ranks && ranks->parted))
        mlo_run_explain_stop(&solve.run);
    if (ranks)
        (void)mlo_ranks_vote(ranks, &solve.run);
    error = conclude(&solve);
    mlo_model_release(&solve.model);
    return error;
}

megalo_error megalo_solve(const megalo_problem *problem, const megalo_options *options,
                          megalo_solution *solution)
{
    return solution ? solve_with(problem, options, solution, NULL) : MEGALO_ERROR_ARGUMENT;
}

megalo_error megalo_solve_on_ranks(const megalo_problem *problem, const megalo_options *options,
                                   megalo_solution *solution, int32_t rank, int32_t ranks,
                                   int32_t neighbours, megalo_maximum_fn maximum,
                                   megalo_exchange_fn exchange, void *user)
{
    bool can_talk = maximum && exchange && rank >= 0 && rank < ranks && ranks <= MOST_RANKS;
    struct ranks group = {rank, ranks, neighbours, maximum, exchange, user, false};
    if (can_talk && solution)
        return solve_with(problem, options, solution, &group);
    if (solution) {
        mlo_solution_clear(solution);
        solution->stop = MEGALO_STOP_ERROR;
        mlo_say(&solution->failure,
                "cannot reach the other ranks as rank %d of %d: the numbers are out of range, or "
                "the transport is missing or not running",
                rank, ranks);
    } else if (can_talk) {
        struct run run;
        mlo_run_init(&run, NULL);
        mlo_run_fail(&run, MEGALO_ERROR_ARGUMENT, &(struct failure){"the solution is NULL"});
        (void)mlo_ranks_vote(&group, &run); /* So that the others do not wait for ever. */
    }
    return MEGALO_ERROR_ARGUMENT;
}
