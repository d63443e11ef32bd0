#include "dp/attempt.h"

#include "dp/doubt.h"

/* The values promised a route that is not there. */
static void blame_callbacks(struct run *run)
{
    struct failure failure = {"a callback gave two answers to the same question"};
    mlo_run_fail(run, MEGALO_ERROR_CALLBACK, &failure);
}

/* Follows the minimisers from a first step to the end. */
static megalo_error trace(struct recursion *recursion, struct best_step step, int *jobs)
{
    const struct model *model = recursion->model;
    for (int left = model->size - 1; step.job >= 0; left--) {
        *jobs++ = step.job;
        bits_remove(recursion->top, model_job_owner(model, step.job));
        if (left == 0)
            return MEGALO_OK;
        megalo_error error =
            left < recursion->first_kept ? mlo_recursion_climb_again(recursion) : MEGALO_OK;
        if (error || run_stopped(recursion->run))
            return error;
        step = mlo_trace_step(recursion, model->jobs[step.job].exit, 1);
    }
    if (!run_stopped(recursion->run))
        blame_callbacks(recursion->run);
    return MEGALO_OK;
}

/* Open routes share one recursion. A tour's finish depends on its start, so each needs its own. */
static int rounds_of(const struct model *model)
{
    return model->finish_stride ? model->start_count : 1;
}

static megalo_error climb(struct attempt *attempt, struct recursion *recursion, int round)
{
    const struct model *model = attempt->model;
    bits_fill(recursion->top, model->words, model->size);
    recursion->start = round;
    recursion->progress_from = (double)round / rounds_of(model);
    recursion->progress_span = 1.0 / rounds_of(model);
    megalo_error error = mlo_recursion_climb(recursion, attempt->profile);
    if (!attempt->counted) {
        attempt->run->lists += recursion->lists_built;
        attempt->run->positions += recursion->positions_valued + model->start_count;
        attempt->counted = true;
    }
    return error;
}

/* After a climb, writes the jobs of its best route if that costs less than `least`. */
static megalo_error find_route(struct attempt *attempt, struct recursion *recursion, double least,
                               int *jobs, struct verdict *verdict)
{
    const struct model *model = attempt->model;
    int first_exit = model_start_exit(model, recursion->start);
    int count = model->start_count / rounds_of(model);
    if (attempt->form.unit == 0) {
        *verdict =
            (struct verdict){.reached = true, .step = mlo_trace_step(recursion, first_exit, count)};
        return verdict->step.value < least ? trace(recursion, verdict->step, jobs) : MEGALO_OK;
    }
    megalo_error error = mlo_resolve_doubt(recursion, first_exit, count,
                                           MIN(attempt->ceiling, least), jobs, verdict);
    if (!error && !verdict->reached) {
        attempt->ceiling = verdict->guess;
        /* The exact form may not end in time, and this bound is close. */
        if (rounds_of(model) == 1 && attempt->ranks->count == 1)
            mlo_incumbent_raise(attempt->best, verdict->floor);
    }
    return error;
}

static megalo_error solve_each_finish(struct attempt *attempt, struct recursion *recursion,
                                      int *jobs)
{
    const struct model *model = attempt->model;
    struct run *run = attempt->run;
    double least = INFINITY;
    for (int round = 0; round < rounds_of(model); round++) {
        struct verdict verdict = {0};
        megalo_error error = climb(attempt, recursion, round);
        if (!error && !run_stopped(run))
            error = find_route(attempt, recursion, least, jobs, &verdict);
        if (error || run_stopped(run) || !verdict.reached)
            return error;
        if (!(verdict.step.value < least))
            continue;
        least = verdict.step.value;
        (void)mlo_incumbent_offer(attempt->best, verdict.step.exit - model_start_exit(model, 0),
                                  jobs);
        double slack = least * OPTIMALITY_TOLERANCE + 2 * model->promise_slack * model->size;
        if (!(attempt->best->cost <= least + slack))
            blame_callbacks(run);
    }
    /* A rounded form cannot see routes above its ceiling. */
    attempt->settled =
        (attempt->form.unit == 0 || least < INFINITY) && mlo_ranks_vote(attempt->ranks, run);
    if (attempt->settled)
        mlo_incumbent_raise(attempt->best, INFINITY);
    return MEGALO_OK;
}

megalo_error mlo_attempt(struct attempt *attempt)
{
    struct recursion recursion;
    megalo_error error =
        mlo_recursion_init(&recursion, attempt->model, attempt->run, attempt->ranks, attempt->form);
    recursion.countable = attempt->profile->complete;
    recursion.spare = attempt->spare;
    int *jobs = mlo_take(&recursion.arena, (size_t)attempt->model->size, sizeof *jobs);
    if (!error && !run_stopped(attempt->run))
        error = jobs ? solve_each_finish(attempt, &recursion, jobs) : MEGALO_ERROR_MEMORY;
    mlo_recursion_release(&recursion);
    return error;
}
