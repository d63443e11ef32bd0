/* Setters for the fixed costs and the callbacks. */
#include "model/problem.h"

#include "base/number.h"
#include "model/metric.h"

#define LARGEST_COORDINATE 1e150

static megalo_error check_all_points(megalo_problem *problem, const double *values, int points)
{
    if (!problem)
        return MEGALO_ERROR_ARGUMENT;
    megalo_error error = mlo_check_array(problem, values, points, 0);
    if (!error && points != problem->point_count)
        return FAIL(&problem->failure, MEGALO_ERROR_ARGUMENT,
                    "values are given for %d points, but the problem has %d", points,
                    problem->point_count);
    return error;
}

static void clear_move_cost(megalo_problem *problem)
{
    mlo_free(&problem->memory, problem->matrix);
    mlo_free(&problem->memory, problem->coordinates);
    problem->matrix = problem->coordinates = NULL;
    problem->move_cost.simple = NULL;
    problem->move_cost.batch = NULL;
}

static void clear_finish_cost(megalo_problem *problem)
{
    mlo_free(&problem->memory, problem->finish_costs);
    problem->finish_costs = NULL;
    problem->finish_cost.simple = NULL;
    problem->finish_cost.batch = NULL;
}

megalo_error megalo_problem_set_matrix(megalo_problem *problem, const double *costs, int32_t points)
{
    megalo_error error = check_all_points(problem, costs, points);
    if (error)
        return error;
    size_t side = (size_t)points;
    bool integral = true;
    for (size_t i = 0; i < side * side; i++) {
        if (!is_cost(costs[i]))
            return FAIL(&problem->failure, MEGALO_ERROR_COST,
                        "the move from point %d to point %d costs %s; " COST_RULE, (int)(i / side),
                        (int)(i % side), mlo_number(costs[i]).text);
        integral &= is_whole(costs[i]);
    }
    double *copy = mlo_problem_copy(problem, costs, side * side, sizeof *costs);
    if (!copy)
        return MEGALO_ERROR_MEMORY;
    clear_move_cost(problem);
    problem->matrix = copy;
    problem->matrix_is_integral = integral;
    return problem_changed(problem);
}

megalo_error megalo_problem_set_coordinates(megalo_problem *problem, const double *coordinates,
                                            int32_t points, int32_t dimensions,
                                            megalo_metric metric)
{
    megalo_error error = check_all_points(problem, coordinates, points);
    if (error)
        return error;
    if ((unsigned)metric > MEGALO_METRIC_EUCLIDEAN_FLOOR)
        return FAIL(&problem->failure, MEGALO_ERROR_ARGUMENT, "%d is no metric", (int)metric);
    bool plane_only = metric == MEGALO_METRIC_ATT || metric_longest(metric) > 0;
    if (dimensions != 2 && (dimensions != 3 || plane_only))
        return FAIL(&problem->failure, MEGALO_ERROR_ARGUMENT,
                    "this metric takes %s dimensions, not %d", plane_only ? "2" : "2 or 3",
                    dimensions);
    for (int i = 0; i < points * dimensions; i++)
        if (!(fabs(coordinates[i]) <= LARGEST_COORDINATE))
            return FAIL(&problem->failure, MEGALO_ERROR_ARGUMENT,
                        "point %d has the coordinate %s; it must be from -1e150 to 1e150",
                        i / dimensions, mlo_number(coordinates[i]).text);
    double *copy = mlo_problem_copy(problem, coordinates, (size_t)points * (size_t)dimensions,
                                    sizeof *coordinates);
    if (!copy)
        return MEGALO_ERROR_MEMORY;
    clear_move_cost(problem);
    problem->coordinates = copy;
    problem->dimensions = dimensions;
    problem->metric = metric;
    return problem_changed(problem);
}

megalo_error megalo_problem_set_finish_costs(megalo_problem *problem, const double *costs,
                                             int32_t points)
{
    if (problem && !costs) {
        clear_finish_cost(problem);
        return problem_changed(problem);
    }
    megalo_error error = check_all_points(problem, costs, points);
    if (error)
        return error;
    for (int x = 0; x < points; x++)
        if (!is_cost(costs[x]))
            return FAIL(&problem->failure, MEGALO_ERROR_COST,
                        "finishing at point %d costs %s; " COST_RULE, x, mlo_number(costs[x]).text);
    double *copy = mlo_problem_copy(problem, costs, (size_t)points, sizeof *costs);
    if (!copy)
        return MEGALO_ERROR_MEMORY;
    clear_finish_cost(problem);
    problem->finish_costs = copy;
    return problem_changed(problem);
}

static megalo_error check_flags(megalo_problem *problem, uint32_t flags, uint32_t allowed)
{
    if (!problem)
        return MEGALO_ERROR_ARGUMENT;
    if (flags & ~allowed)
        return FAIL(&problem->failure, MEGALO_ERROR_ARGUMENT,
                    "the flags %u do not apply to this callback", (unsigned)(flags & ~allowed));
    return MEGALO_OK;
}

static void clear_nothing(megalo_problem *problem)
{
    (void)problem;
}

/* `clear` removes the other ways of giving the same cost. */
#define DEFINE_SETTER(name, type, kind, form, allowed, clear)                                      \
    megalo_error name(megalo_problem *problem, type callback, void *user, uint32_t flags)          \
    {                                                                                              \
        megalo_error error = check_flags(problem, flags, allowed);                                 \
        if (error)                                                                                 \
            return error;                                                                          \
        if (callback)                                                                              \
            clear(problem);                                                                        \
        problem->kind.simple = NULL;                                                               \
        problem->kind.batch = NULL;                                                                \
        problem->kind.form = callback;                                                             \
        problem->kind.user = user;                                                                 \
        problem->kind.flags = flags;                                                               \
        return problem_changed(problem);                                                           \
    }

#define DEFINE_SETTERS(kind, allowed, clear)                                                       \
    DEFINE_SETTER(megalo_problem_set_##kind##_callback, megalo_##kind##_fn, kind, simple, allowed, \
                  clear)                                                                           \
    DEFINE_SETTER(megalo_problem_set_##kind##_batch, megalo_##kind##_batch_fn, kind, batch,        \
                  allowed, clear)

DEFINE_SETTERS(move_cost, MEGALO_THREAD_SAFE, clear_move_cost)
DEFINE_SETTERS(move_surcharge,
               MEGALO_THREAD_SAFE | MEGALO_IGNORES_FROM | MEGALO_BY_SIZE | MEGALO_ADDITIVE,
               clear_nothing)
DEFINE_SETTERS(job_surcharge, MEGALO_THREAD_SAFE | MEGALO_BY_SIZE | MEGALO_ADDITIVE, clear_nothing)
DEFINE_SETTERS(constraint, MEGALO_THREAD_SAFE | MEGALO_IGNORES_FROM | MEGALO_BY_SIZE, clear_nothing)
DEFINE_SETTERS(finish_cost, MEGALO_THREAD_SAFE, clear_finish_cost)
DEFINE_SETTERS(move_terms, MEGALO_THREAD_SAFE, clear_nothing)
