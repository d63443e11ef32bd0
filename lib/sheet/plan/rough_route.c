/* On a large sheet the search is several times quicker when moves are plain distances, and the
 * routes that it finds are nearly as good for the true times. So it begins that way. */
#include "base/system.h"
#include "megalo/lists.h"
#include "megalo/solve.h"
#include "sheet/plan/prepare.h"

/* Below this, moves are tabled whatever they cost. */
enum { LEAST_CANDIDATES = 3500 };

/* Of the time and the work. The rest repairs what the distances did not show. */
#define SHARE 0.7

megalo_error mlo_plan_set_distances(const struct prepared_plan *prepared, megalo_problem *problem)
{
    const struct routing *routing = &prepared->routing;
    size_t count = (size_t)routing->point_count;
    double *scaled = mlo_alloc_raw(prepared->arena.memory, count, 2 * sizeof *scaled);
    if (!scaled)
        return MEGALO_ERROR_MEMORY;
    for (size_t p = 0; p < count; p++) {
        scaled[2 * p] = seconds_at(routing->points[p].x, prepared->set.rapid);
        scaled[2 * p + 1] = seconds_at(routing->points[p].y, prepared->set.rapid);
    }
    megalo_error error = megalo_problem_set_coordinates(problem, scaled, routing->point_count, 2,
                                                        MEGALO_METRIC_EUCLIDEAN);
    mlo_free(prepared->arena.memory, scaled);
    return error;
}

static int stop_at_once(void *user, const megalo_solution *so_far)
{
    (void)user;
    (void)so_far;
    return 1;
}

static void scale_limit(megalo_options *options, const char *name, double factor)
{
    (void)megalo_options_set_number(options, name, factor * megalo_options_number(options, name));
}

static megalo_error search_roughly(const megalo_plan *plan, megalo_options *options,
                                   megalo_problem *problem, megalo_options *own,
                                   megalo_solution *solution)
{
    double started = mlo_now(), seconds = megalo_options_number(options, "time_limit");
    struct watch watch = {
        .options = options, .nothing_yet = plan->result.solution, .deadline = HUGE_VAL};
    megalo_error error = megalo_options_copy(own, options);
    error = error ? error : mlo_plan_set_distances(&plan->prepared, problem);
    error = error ? error : megalo_problem_set_move_terms_callback(problem, NULL, NULL, 0);
    if (error)
        return error;
    (void)megalo_options_set(own, "method", "heuristic");
    (void)megalo_options_set_progress(own, mlo_watch_progress, &watch);
    scale_limit(own, "time_limit", SHARE);
    scale_limit(own, "work_limit", SHARE);
    error = megalo_solve(problem, own, solution);
    if (!error && megalo_solution_route(solution))
        error = megalo_options_set_route(options, megalo_solution_route(solution));
    scale_limit(options, "work_limit", 1 - SHARE);
    (void)megalo_options_set_number(options, "time_limit",
                                    fmax(seconds - (mlo_now() - started), 0));
    /* A progress callback that has asked to stop need not ask again. */
    if (watch.cancelled)
        (void)megalo_options_set_progress(options, stop_at_once, NULL);
    return error;
}

bool mlo_plan_starts_roughly(const struct prepared_plan *prepared)
{
    return !prepared->routing.changed && prepared->choices.candidate_count > LEAST_CANDIDATES &&
           (prepared->set.acceleration > 0 || prepared->set.lift_time > 0);
}

megalo_error mlo_plan_rough_route(const megalo_plan *plan, megalo_options *options)
{
    const struct prepared_plan *prepared = &plan->prepared;
    bool limited = isfinite(megalo_options_number(options, "time_limit")) ||
                   isfinite(megalo_options_number(options, "work_limit"));
    if (!limited || !mlo_plan_starts_roughly(prepared))
        return MEGALO_OK;
    megalo_problem *problem = megalo_problem_copy(prepared->routing.problem);
    megalo_options *own = megalo_options_new(&plan->memory.allocator);
    megalo_solution *solution = megalo_solution_new(&plan->memory.allocator);
    megalo_error error = problem && own && solution
                             ? search_roughly(plan, options, problem, own, solution)
                             : MEGALO_ERROR_MEMORY;
    megalo_problem_free(problem);
    megalo_options_free(own);
    megalo_solution_free(solution);
    return error;
}
