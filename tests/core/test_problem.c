/* Building problems and evaluating routes: bad input is named, and changes nothing. */
#include "base/random.h"
#include "core/line.h"
#include "model/metric.h"

#define assert_refused(call, code, part)                                                           \
    do {                                                                                           \
        assert_int_equal(call, MEGALO_ERROR_##code);                                               \
        assert_contains(megalo_problem_message(problem), part);                                    \
    } while (0)

static void bad_structure_is_named_and_changes_nothing(void **state)
{
    (void)state;
    megalo_problem *problem = line_problem(3);
    assert_refused(megalo_problem_add_points(problem, 1), STATE, "before a matrix");
    assert_refused(megalo_problem_add_points(problem, -4), ARGUMENT, "-4");
    assert_refused(megalo_problem_add_megalopolis(problem, (int32_t[]){0, 3}, 2), ARGUMENT,
                   "point 3 is already in megalopolis 1");
    assert_refused(megalo_problem_add_megalopolis(problem, (int32_t[]){0, 0}, 2), ARGUMENT,
                   "twice");
    assert_refused(megalo_problem_add_megalopolis(problem, NULL, 2), ARGUMENT, "NULL");
    assert_refused(megalo_problem_add_job(problem, 1, 3, 0), ARGUMENT,
                   "leave megalopolis 1 at point 3");
    assert_refused(megalo_problem_add_job(problem, 0, 1, 0), ARGUMENT, "point 0 lies in no");
    assert_refused(megalo_problem_add_jobs(problem, (int32_t[]){1, 1}, (int32_t[]){2, 1},
                                           (double[]){5, -0.5}, 2),
                   COST, "costs -0.5");
    assert_refused(megalo_problem_add_pair(problem, 0, 9), ARGUMENT, "no megalopolis 9");
    assert_refused(megalo_problem_add_rule(problem, (megalo_rule)7, 1, 0), ARGUMENT,
                   "7 is no kind");
    assert_refused(megalo_problem_add_rule(problem, MEGALO_CLOSED_ONCE_DONE, 70, 0), ARGUMENT,
                   "no point 70");
    assert_refused(megalo_problem_set_name(problem, 0, NULL), ARGUMENT, "NULL");
    assert_refused(megalo_problem_set_start(problem, 2), ARGUMENT, "cannot be a start");
    assert_refused(megalo_problem_set_end(problem, 7), ARGUMENT, "no point 7");
    assert_refused(megalo_problem_set_resume(problem, (int32_t[]){0}, 1, -1), ARGUMENT,
                   "no point -1");
    assert_int_equal(megalo_problem_megalopolis_of(problem, 0), -1);
    assert_int_equal(megalo_problem_megalopolis_count(problem), 3);
    assert_int_equal(megalo_problem_pair_count(problem) + megalo_problem_rule_count(problem), 0);
    assert_true(optimum_of(problem) == 5);
    megalo_problem_free(problem);
}

static void bad_costs_are_named_and_change_nothing(void **state)
{
    (void)state;
    megalo_problem *problem = line_problem(1);
    double values[9] = {0, 1, 2, 3, 4, NAN};
    assert_refused(megalo_problem_set_matrix(problem, values, 3), COST,
                   "from point 1 to point 2 costs nan");
    assert_refused(megalo_problem_set_matrix(problem, values, 2), ARGUMENT, "has 3");
    assert_refused(megalo_problem_set_coordinates(problem, values, 3, 2, MEGALO_METRIC_ATT),
                   ARGUMENT, "point 2");
    assert_refused(megalo_problem_set_coordinates(problem, values, 3, 3, MEGALO_METRIC_GEO),
                   ARGUMENT, "not 3");
    assert_refused(megalo_problem_set_coordinates(problem, values, 3, 2, (megalo_metric)99),
                   ARGUMENT, "no metric");
    assert_refused(megalo_problem_set_finish_costs(problem, (double[]){0, 1e300, 0}, 3), COST,
                   "1e+300");
    assert_refused(megalo_problem_set_starts(problem, (int32_t[]){0}, (double[]){-1}, 1), COST,
                   "starting at point 0");
    assert_refused(
        megalo_problem_set_job_surcharge_callback(problem, NULL, NULL, MEGALO_IGNORES_FROM),
        ARGUMENT, "flags 2");
    assert_true(optimum_of(problem) == 1);

    assert_ok(megalo_problem_set_finish_costs(problem, (double[]){0, 7, 3}, 3));
    assert_true(optimum_of(problem) == 5);
    assert_ok(megalo_problem_set_finish_costs(problem, NULL, 0));
    assert_ok(megalo_problem_add_jobs(problem, (int32_t[]){1, 1}, (int32_t[]){2, 2},
                                      (double[]){9, 4}, 2));
    assert_true(optimum_of(problem) == 5);
    megalo_problem_free(problem);
}

static void a_cycle_names_its_members(void **state)
{
    (void)state;
    megalo_problem *problem = line_problem(5);
    assert_ok(megalo_problem_set_name(problem, 3, "the lid"));
    assert_ok(
        megalo_problem_add_pairs(problem, (int32_t[]){4, 1, 3, 2}, (int32_t[]){1, 3, 2, 0}, 4));
    assert_refused(megalo_problem_add_pairs(problem, (int32_t[]){4, 2}, (int32_t[]){0, 1}, 2),
                   CYCLE, "megalopolis 1 before the lid");
    assert_contains(megalo_problem_message(problem), "the lid before megalopolis 2");
    assert_contains(megalo_problem_message(problem), "megalopolis 2 before megalopolis 1");
    assert_null(strstr(megalo_problem_message(problem), "4"));
    assert_refused(megalo_problem_add_pair(problem, 0, 0), CYCLE,
                   "megalopolis 0 before megalopolis 0");
    assert_int_equal(megalo_problem_pair_count(problem), 4);
    assert_true(optimum_of(problem) == 9 + 5 + 3 + 1 + 4);
    megalo_problem_free(problem);
}

static void exactly_the_pairs_that_close_a_cycle_are_refused(void **state)
{
    (void)state;
    enum { SIZE = 12 };
    struct random random = {1};
    for (int round = 0; round < 100; round++) {
        megalo_problem *problem = line_problem(SIZE);
        unsigned reach[SIZE];
        for (int j = 0; j < SIZE; j++)
            reach[j] = 1U << j;
        for (int i = 0; i < 40; i++) {
            int a = random_below(&random, SIZE), b = random_below(&random, SIZE);
            bool closes = (reach[b] >> a) & 1U;
            assert_int_equal(megalo_problem_add_pair(problem, a, b),
                             closes ? MEGALO_ERROR_CYCLE : MEGALO_OK);
            for (int j = 0; j < SIZE && !closes; j++)
                reach[j] |= (reach[j] >> a) & 1U ? reach[b] : 0;
        }
        megalo_problem_free(problem);
    }
}

static void impossible_ends_are_errors(void **state)
{
    (void)state;
    megalo_problem *problem = megalo_problem_new(NULL);
    assert_solve_fails(NULL, MEGALO_ERROR_ARGUMENT, "NULL");
    assert_solve_fails(problem, MEGALO_ERROR_STATE, "no start");
    assert_refused(megalo_problem_add_points(problem, INT32_MAX), LIMIT, "10000000");
    assert_ok(megalo_problem_add_points(problem, 3));
    assert_ok(megalo_problem_set_starts(problem, (int32_t[]){0, 1}, NULL, 2));
    assert_ok(megalo_problem_add_megalopolis(problem, (int32_t[]){1}, 1));
    assert_solve_fails(problem, MEGALO_ERROR_STATE, "the start, point 1");
    assert_ok(megalo_problem_set_closed(problem, true));
    assert_ok(megalo_problem_set_resume(problem, NULL, 0, 2));
    assert_solve_fails(problem, MEGALO_ERROR_STATE, "2 are set");
    megalo_problem_free(problem);

    problem = line_problem(3);
    assert_ok(megalo_problem_add_pair(problem, 0, 1));
    assert_ok(megalo_problem_set_resume(problem, (int32_t[]){1}, 1, 3));
    assert_solve_fails(problem, MEGALO_ERROR_STATE, "megalopolis 1 is done, but megalopolis 0");
    assert_ok(megalo_problem_set_resume(problem, (int32_t[]){0}, 1, 3));
    assert_solve_fails(problem, MEGALO_ERROR_STATE, "resumes at point 3");
    assert_ok(megalo_problem_set_resume(problem, (int32_t[]){0}, 1, 2));
    assert_ok(megalo_problem_set_closed(problem, true));
    assert_true(optimum_of(problem) == 3 + 5);
    megalo_problem_free(problem);
}

static void assert_fault(const megalo_problem *problem, megalo_route *route, const char *part)
{
    double cost = -1;
    assert_int_equal(megalo_route_evaluate(route, problem, &cost), MEGALO_ERROR_ROUTE);
    assert_contains(megalo_route_message(route), part);
    assert_true(cost == -1);
    megalo_route_free(route);
}

static void a_bad_route_gets_its_first_fault(void **state)
{
    (void)state;
    megalo_problem *problem = line_problem(3);
    assert_ok(megalo_problem_add_pair(problem, 0, 2));
    assert_ok(megalo_problem_add_rule(problem, MEGALO_CLOSED_ONCE_DONE, 4, 0));
    assert_ok(megalo_problem_add_rule(problem, MEGALO_CLOSED_WHILE_REMAINS, 6, 1));
    assert_fault(problem, megalo_route_new(NULL), "no start");
    assert_fault(problem, line_route((int32_t[]){1, 3, 0}), "megalopolis 2 is not visited");
    assert_fault(problem, line_route((int32_t[]){1, 3, 5, 2, 0}), "megalopolis 0 is visited twice");
    assert_fault(problem, line_route((int32_t[]){5, 1, 3, 0}),
                 "megalopolis 0 must come before megalopolis 2");
    assert_fault(problem, line_route((int32_t[]){1, 4, 5, 0}),
                 "point 4 of megalopolis 1 is closed once megalopolis 0 is done");
    assert_fault(problem, line_route((int32_t[]){1, 6, 3, 0}), "while megalopolis 1 remains");
    assert_fault(problem, line_route((int32_t[]){7, 0}), "no megalopolis 3");

    megalo_route *route = line_route((int32_t[]){4, 2, 6, 0});
    double cost = 0;
    assert_ok(megalo_route_evaluate(route, problem, &cost));
    assert_true(cost == 10);
    assert_ok(megalo_route_begin(route, 1));
    assert_int_equal(megalo_route_append(route, 0, -1, 1), MEGALO_ERROR_ARGUMENT);
    assert_fault(problem, route, "cannot start at point 1");

    assert_ok(megalo_problem_set_finish_costs(problem, (double[]){0, 0, 0, 0, 0, INFINITY, 0}, 7));
    assert_fault(problem, line_route((int32_t[]){1, 3, 5, 0}), "finishing from point 5");
    assert_ok(megalo_problem_add_job(problem, 1, 1, INFINITY));
    assert_fault(problem, line_route((int32_t[]){1, 0}), "the job of megalopolis 0");
    assert_fault(problem, line_route((int32_t[]){2, 0}), "no job from point 2 to point 2");
    assert_ok(megalo_problem_set_matrix(problem, (double[49]){[3] = INFINITY}, 7));
    assert_fault(problem, line_route((int32_t[]){3, 0}), "the move from point 0 to point 3");
    assert_ok(megalo_problem_set_resume(problem, (int32_t[]){0}, 1, 0));
    assert_fault(problem, line_route((int32_t[]){1, 0}), "already done");
    megalo_problem_free(problem);
}

static void metrics_follow_their_definitions(void **state)
{
    (void)state;
    const double a[] = {1, 2, 3}, b[] = {4.2, -2.4, 10};
    const double in_plane[] = {hypot(3.2, 4.4), 7.6, 4.4, 5, 8, 4, 6, 2};
    for (int metric = 0; metric < 8; metric++)
        assert_true(same_cost(mlo_distance((megalo_metric)metric, 2, a, b), in_plane[metric]));
    assert_true(mlo_distance(MEGALO_METRIC_EUCLIDEAN_ROUNDED, 3, a, b) == 9);
    assert_true(mlo_distance(MEGALO_METRIC_CHEBYSHEV, 3, a, b) == 7);
    /* 1 degree 30 minutes along the equator is 166.99 km, to which TSPLIB adds one. */
    assert_true(mlo_distance(MEGALO_METRIC_GEO, 2, (double[]){0, 0}, (double[]){0, -1.30}) == 167);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_structure_is_named_and_changes_nothing),
        cmocka_unit_test(bad_costs_are_named_and_change_nothing),
        cmocka_unit_test(a_cycle_names_its_members),
        cmocka_unit_test(exactly_the_pairs_that_close_a_cycle_are_refused),
        cmocka_unit_test(impossible_ends_are_errors),
        cmocka_unit_test(a_bad_route_gets_its_first_fault),
        cmocka_unit_test(metrics_follow_their_definitions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
