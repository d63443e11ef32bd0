#include "full_timing.h"

#include "base/random.h"
#include "dp/full.h"
#include "model/measure.h"
#include "solve/options.h"

#include <stdlib.h>

static double foreseen_seconds(const megalo_problem *problem, bool narrow)
{
    megalo_options *options = options_of("time_limit=1000 narrow_lanes=%d", narrow);
    struct memory memory;
    struct run run;
    struct model model;
    struct incumbent none;
    struct full_size size;
    mlo_memory_init(&memory, NULL);
    mlo_options_start_run(options, &memory, &run);
    assert_ok(mlo_model_build(&model, problem, &run, true));
    assert_ok(mlo_measure_callbacks(&model));
    mlo_incumbent_init(&none, &model, &run, &model.arena);
    assert_ok(mlo_full_measure(&model, &run, &none, 1e9, &size));
    mlo_model_release(&model);
    megalo_options_free(options);
    return size.work / 1e9;
}

struct timing time_solve(const megalo_problem *problem, int threads, bool narrow, int repeats)
{
    struct timing timing = {.seconds = INFINITY,
                            .foreseen = foreseen_seconds(problem, narrow) / threads};
    for (int r = 0; r < repeats; r++) {
        megalo_solution *solution =
            solved(problem, options_of("method=full threads=%d narrow_lanes=%d", threads, narrow));
        assert_int_equal(megalo_solution_stop(solution), MEGALO_STOP_FINISHED);
        timing.seconds = fmin(timing.seconds, megalo_solution_statistic(solution, "seconds"));
        timing.operations = megalo_solution_statistic(solution, "operations");
        timing.cost = megalo_solution_cost(solution);
        megalo_solution_free(solution);
    }
    return timing;
}

int repeat_count(void)
{
    const char *text = getenv("MEGALO_REPEATS");
    long count = text ? strtol(text, NULL, 10) : 3;
    return (int)MAX(MIN(count, 100), 1);
}

megalo_problem *with_real_costs(const megalo_problem *problem, bool tied)
{
    size_t points = (size_t)problem->point_count;
    assert_non_null(problem->matrix);
    double *matrix = must_allocate(points * points, sizeof *matrix);
    for (size_t from = 0; from < points; from++)
        for (size_t to = 0; to < points; to++) {
            struct random both_ways = {MIN(from, to) * points + MAX(from, to)};
            double cost = problem->matrix[from * points + to];
            matrix[from * points + to] = tied ? cost * sqrt(2) : cost + random_unit(&both_ways);
        }
    megalo_problem *copy = megalo_problem_copy(problem);
    assert_ok(megalo_problem_set_matrix(copy, matrix, problem->point_count));
    free(matrix);
    return copy;
}
