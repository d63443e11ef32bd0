/* A problem that can be checked by eye: point p lies at x = p, point 0 is the start, and
 * megalopolis j has the points 2j + 1 and 2j + 2. The best open route costs 2N - 1. */
#ifndef TESTS_LINE_H
#define TESTS_LINE_H

#include "support/testing.h"

#include <stdlib.h>

static inline megalo_problem *line_problem(int size)
{
    megalo_problem *problem = megalo_problem_new(NULL);
    int points = 2 * size + 1;
    double *coordinates = must_allocate(2 * (size_t)points, sizeof *coordinates);
    for (int p = 0; p < points; p++)
        coordinates[2 * (size_t)p] = p;
    assert_ok(megalo_problem_add_points(problem, points));
    for (int j = 0; j < size; j++)
        assert_ok(megalo_problem_add_megalopolis(problem, (int32_t[]){2 * j + 1, 2 * j + 2}, 2));
    assert_ok(
        megalo_problem_set_coordinates(problem, coordinates, points, 2, MEGALO_METRIC_EUCLIDEAN));
    assert_ok(megalo_problem_set_start(problem, 0));
    free(coordinates);
    return problem;
}

/* Enters and leaves at each of the points, which end with 0. */
static inline megalo_route *line_route(const int32_t *points)
{
    megalo_route *route = megalo_route_new(NULL);
    assert_ok(megalo_route_begin(route, 0));
    for (; *points; points++)
        assert_ok(megalo_route_append(route, (*points - 1) / 2, *points, *points));
    return route;
}

static inline double optimum_of(const megalo_problem *problem)
{
    megalo_solution *solution = solved(problem, options_of("method=full threads=1"));
    double cost = megalo_solution_cost(solution);
    megalo_solution_free(solution);
    return cost;
}

static inline void assert_solve_fails(const megalo_problem *problem, megalo_error error,
                                      const char *part)
{
    megalo_solution *solution = megalo_solution_new(NULL);
    megalo_options *options = options_of("method=full");
    assert_int_equal(megalo_solve(problem, options, solution), error);
    assert_int_equal(megalo_solution_stop(solution), MEGALO_STOP_ERROR);
    assert_int_equal(megalo_solution_status(solution), MEGALO_STATUS_UNKNOWN);
    assert_contains(megalo_solution_message(solution), part);
    megalo_options_free(options);
    megalo_solution_free(solution);
}

#endif
