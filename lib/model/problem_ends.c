/* Setters for where a route starts, resumes and ends. */
#include "model/problem.h"

#include "base/number.h"

megalo_error megalo_problem_set_starts(megalo_problem *problem, const int32_t *points,
                                       const double *costs, int32_t count)
{
    megalo_error error = mlo_check_array(problem, points, count, 1);
    for (int i = 0; i < count && !error; i++) {
        error = mlo_check_point(problem, points[i]);
        if (!error && problem->owner[points[i]] >= 0)
            error = FAIL(&problem->failure, MEGALO_ERROR_ARGUMENT,
                         "point %d lies in %s, so it cannot be a start", points[i],
                         mlo_label(problem, problem->owner[points[i]]).text);
        if (!error && costs && !is_cost(costs[i]))
            error = FAIL(&problem->failure, MEGALO_ERROR_COST,
                         "starting at point %d costs %s; " COST_RULE, points[i],
                         mlo_number(costs[i]).text);
    }
    if (error)
        return error;
    int *starts = mlo_problem_copy(problem, points, (size_t)count, sizeof *points);
    double *start_costs = mlo_problem_copy(problem, costs, (size_t)count, sizeof *costs);
    if (!starts || !start_costs) {
        mlo_free(&problem->memory, starts);
        mlo_free(&problem->memory, start_costs);
        return MEGALO_ERROR_MEMORY;
    }
    mlo_free(&problem->memory, problem->starts);
    mlo_free(&problem->memory, problem->start_costs);
    problem->starts = starts;
    problem->start_costs = start_costs;
    problem->start_count = count;
    return problem_changed(problem);
}

megalo_error megalo_problem_set_start(megalo_problem *problem, int32_t point)
{
    return megalo_problem_set_starts(problem, &point, NULL, 1);
}

megalo_error megalo_problem_set_closed(megalo_problem *problem, bool closed)
{
    if (!problem)
        return MEGALO_ERROR_ARGUMENT;
    problem->closed = closed;
    problem->end = -1;
    return problem_changed(problem);
}

megalo_error megalo_problem_set_end(megalo_problem *problem, int32_t point)
{
    if (!problem)
        return MEGALO_ERROR_ARGUMENT;
    megalo_error error = point == -1 ? MEGALO_OK : mlo_check_point(problem, point);
    if (error)
        return error;
    problem->closed = false;
    problem->end = point;
    return problem_changed(problem);
}

int32_t megalo_problem_end(const megalo_problem *problem)
{
    if (!problem)
        return -1;
    return problem->closed && problem->start_count == 1 ? problem->starts[0] : problem->end;
}

megalo_error megalo_problem_set_resume(megalo_problem *problem, const int32_t *done, int32_t count,
                                       int32_t at)
{
    megalo_error error = mlo_check_array(problem, done, count, 0);
    if (!error && (at != -1 || count > 0))
        error = mlo_check_point(problem, at);
    for (int i = 0; i < count && !error; i++)
        error = mlo_check_megalopolis(problem, done[i]);
    if (error)
        return error;
    int *copy = mlo_problem_copy(problem, done, (size_t)count, sizeof *done);
    if (!copy)
        return MEGALO_ERROR_MEMORY;
    mlo_free(&problem->memory, problem->done);
    problem->done = copy;
    problem->done_count = count;
    problem->resumed_at = at;
    return problem_changed(problem);
}
