/* One solve from start to end: set up the run, call the method, and tell the outcome. */
#include "megalo/solve.h"

#include "base/number.h"
#include "model/route.h"
#include "solve/methods.h"
#include "solve/solution.h"

struct solve {
    const megalo_options *options;
    megalo_solution *solution;
    struct memory memory;
    struct run run;
    struct model model;
    struct incumbent incumbent;
    struct incumbent *best; /* NULL until the incumbent is ready. */
};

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
    megalo_error error =
        workers > 1 ? mlo_pool_start(&solve->memory, workers, &solve->run.pool) : MEGALO_OK;
    if (!error)
        solve->run.workers = workers;
    if (error == MEGALO_ERROR_SYSTEM)
        mlo_say(&solve->run.failure, "could not start %d threads: ask for fewer", workers);
    return error;
}

static megalo_error take_given_route(struct solve *solve, const megalo_route *route)
{
    int start = 0;
    struct incumbent *best = solve->best;
    megalo_error error = mlo_route_to_jobs(route, &best->pricer, &start, best->jobs);
    if (!error)
        (void)mlo_incumbent_offer(best, start, best->jobs);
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
    if (solve->options && solve->options->route)
        error = take_given_route(solve, solve->options->route);
    return error ? error : start_threads(solve);
}

static void explain_stop(const struct solve *solve, megalo_solution *solution)
{
    const struct run *run = &solve->run;
    if (solution->stop == MEGALO_STOP_TIME)
        mlo_say(&solution->failure, "the time limit of %s s was reached",
                mlo_number_short(run->deadline - run->started, 6).text);
    else if (solution->stop == MEGALO_STOP_WORK)
        mlo_say(&solution->failure, "the work limit of %s was reached",
                mlo_number(run->work_limit).text);
    else if (solution->stop == MEGALO_STOP_CANCELLED)
        mlo_say(&solution->failure, "the solve was cancelled");
    else if (solution->stop == MEGALO_STOP_MEMORY && run->failure.text[0])
        solution->failure = run->failure;
    else if (solution->stop == MEGALO_STOP_MEMORY)
        mlo_say(&solution->failure, "the memory limit of %s was reached",
                mlo_number_bytes((double)solve->memory.limit).text);
}

static megalo_error conclude(struct solve *solve, megalo_error error)
{
    struct run *run = &solve->run;
    megalo_solution *solution = solve->solution;
    mlo_solution_update(solution, run, solve->best);
    if (run_failed(run)) {
        error = (megalo_error)shared_get(&run->error);
    } else if (error == MEGALO_ERROR_MEMORY && !shared_get(&solve->memory.failed)) {
        mlo_run_stop(run, MEGALO_STOP_MEMORY);
        error = MEGALO_OK;
    } else if (error == MEGALO_ERROR_MEMORY) {
        mlo_say(&run->failure, "out of memory after taking %s",
                mlo_number_bytes((double)shared_get(&solve->memory.peak)).text);
    }
    if (error) {
        solution->stop = MEGALO_STOP_ERROR;
        solution->failure = run->failure;
        return error;
    }
    /* A method that used up its slice has reached the limit, even if it did not poll again. */
    bool settled = solve->best && incumbent_settled(solve->best);
    run->report = NULL;
    if (settled || !mlo_run_checkpoint(run, 0)) {
        solution->stop = MEGALO_STOP_FINISHED;
        solution->statistics[STATISTIC_PROGRESS] = 1;
    } else {
        solution->stop = (megalo_stop)shared_get(&run->stop);
        explain_stop(solve, solution);
    }
    return MEGALO_OK;
}

megalo_error megalo_solve(const megalo_problem *problem, const megalo_options *options,
                          megalo_solution *solution)
{
    if (!solution)
        return MEGALO_ERROR_ARGUMENT;
    mlo_solution_clear(solution);
    if (!problem) {
        solution->stop = MEGALO_STOP_ERROR;
        return FAIL(&solution->failure, MEGALO_ERROR_ARGUMENT, "the problem is NULL");
    }
    struct solve solve = {.options = options, .solution = solution};
    mlo_memory_init(&solve.memory, &solution->memory.allocator);
    mlo_options_start_run(options, &solve.memory, &solve.run);

    megalo_error error = prepare(&solve, problem);
    if (!error && !incumbent_settled(solve.best) && !mlo_run_checkpoint(&solve.run, 0))
        error = mlo_solve_by((enum method)mlo_option(options, OPTION_METHOD), &solve.model,
                             &solve.run, solve.best, (uint64_t)mlo_option(options, OPTION_SEED));
    mlo_pool_stop(solve.run.pool);
    error = conclude(&solve, error);
    mlo_model_release(&solve.model);
    return error;
}
