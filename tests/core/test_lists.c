/* The calls that declare loads, terms and curves: what they mean, and what they refuse. */
#include "support/testing.h"

enum { SIZE = 3 };
static const int32_t ALL[SIZE] = {0, 1, 2};

/* Point j + 1 is megalopolis j, and every move costs `move`. */
static megalo_problem *small_problem(double move)
{
    megalo_problem *problem = megalo_problem_new(NULL);
    double matrix[(SIZE + 1) * (SIZE + 1)];
    for (int i = 0; i < (SIZE + 1) * (SIZE + 1); i++)
        matrix[i] = move;
    assert_ok(megalo_problem_add_points(problem, SIZE + 1));
    for (int32_t point = 1; point <= SIZE; point++)
        assert_ok(megalo_problem_add_megalopolis(problem, &point, 1));
    assert_ok(megalo_problem_set_matrix(problem, matrix, SIZE + 1));
    assert_ok(megalo_problem_set_start(problem, 0));
    return problem;
}

/* The cost of the order 0, 1, 2, or infinity if it is forbidden. Frees the problem. */
static double cost_in_order(megalo_problem *problem)
{
    megalo_route *route = megalo_route_new(NULL);
    double cost = INFINITY;
    assert_ok(megalo_route_begin(route, 0));
    for (int j = 0; j < SIZE; j++)
        assert_ok(megalo_route_append(route, j, j + 1, j + 1));
    megalo_error error = megalo_route_evaluate(route, problem, &cost);
    assert_true(error == MEGALO_OK || error == MEGALO_ERROR_ROUTE);
    megalo_route_free(route);
    megalo_problem_free(problem);
    return error ? INFINITY : cost;
}

static void assert_solve_fails(megalo_problem *problem, megalo_error error, const char *text)
{
    megalo_solution *solution = megalo_solution_new(NULL);
    assert_int_equal(megalo_solve(problem, NULL, solution), error);
    assert_contains(megalo_solution_message(solution), text);
    megalo_solution_free(solution);
    megalo_problem_free(problem);
}

static void a_rate_scales_each_move_and_the_last_sees_the_base(void **state)
{
    (void)state;
    megalo_problem *problem = small_problem(2);
    assert_ok(megalo_problem_set_closed(problem, true));
    assert_ok(megalo_problem_add_load(problem, (double[]){4, 2, 1}, SIZE, 1, 0.5));
    assert_true(cost_in_order(problem) == 4 * 2 + (8 + 4 + 2 + 1));
}

/* Megalopolis 1 is entered with a load of 0.1 + 0.2, which as doubles is more than 0.3. */
static double cost_with_curve(const double *knots, int count)
{
    megalo_problem *problem = small_problem(0);
    assert_ok(megalo_problem_add_load(problem, (double[]){5, 0.1, 0.2}, SIZE, 0, 0));
    assert_ok(megalo_problem_set_load_curve(problem, 0, 1, (double[]){7, 7}, 1));
    assert_ok(megalo_problem_set_load_curve(problem, 0, 1, knots, count));
    return cost_in_order(problem);
}

static void curves_jump_forbid_and_forgive_rounding(void **state)
{
    (void)state;
    assert_true(cost_with_curve(NULL, 0) == 0);
    assert_true(same_cost(cost_with_curve((double[]){0, 0, 0.6, 8}, 2), 4));
    assert_true(cost_with_curve((double[]){0, 1, 0.3, 1}, 2) == 1);
    assert_true(cost_with_curve((double[]){0, 2, 0.3, 2, 0.3, 9, 1, 9}, 4) == 2);
    assert_true(cost_with_curve((double[]){0, 9, 0.3, 9, 0.3, 2, 1, 2}, 4) == 2);
    assert_true(cost_with_curve((double[]){0, 1, 0.2999999, 1}, 2) == INFINITY);
    assert_true(cost_with_curve((double[]){0, 1, 1, INFINITY}, 2) == INFINITY);
}

static double cost_with_term(megalo_when when, const double *amounts)
{
    megalo_problem *problem = small_problem(0);
    assert_ok(
        megalo_problem_add_term(problem, MEGALO_MOVE, 1, 2, when, ALL, amounts, SIZE, NULL, 0));
    return cost_in_order(problem);
}

static void the_megalopolis_entered_counts_as_remaining(void **state)
{
    (void)state;
    assert_true(cost_with_term(MEGALO_WHILE_REMAINS, (double[]){1, 2, 4}) == 6);
    assert_true(cost_with_term(MEGALO_ONCE_DONE, (double[]){1, 2, 4}) == 1);
    assert_true(cost_with_term(MEGALO_ONCE_DONE, (double[]){1, INFINITY, 4}) == 1);
    assert_true(cost_with_term(MEGALO_WHILE_REMAINS, (double[]){1, 2, INFINITY}) == INFINITY);
    /* Below zero by rounding alone. */
    assert_true(cost_with_term(MEGALO_WHILE_REMAINS, (double[]){0, 0.3, -0.1 - 0.2}) == 0);
}

static void a_cost_that_can_be_negative_is_refused(void **state)
{
    (void)state;
    megalo_problem *problem = small_problem(1);
    assert_ok(megalo_problem_add_term(problem, MEGALO_JOB, 2, 2, MEGALO_WHILE_REMAINS, ALL,
                                      (double[]){-3, 1, 0}, SIZE, NULL, 0));
    megalo_problem *ordered = megalo_problem_copy(problem);
    assert_solve_fails(problem, MEGALO_ERROR_COST, "job from point 2 to point 2 can sum to -2");
    /* With this pair the negative amount never counts. */
    assert_ok(megalo_problem_add_pair(ordered, 0, 1));
    assert_true(cost_in_order(ordered) == 4);

    /* The rounding of a huge amount is no excuse for a sum without it. */
    for (int done = 0; done < 2; done++) {
        problem = small_problem(1);
        assert_ok(megalo_problem_add_term(problem, MEGALO_JOB, 2, 2,
                                          done ? MEGALO_ONCE_DONE : MEGALO_WHILE_REMAINS, ALL,
                                          (double[]){-0.5, 0, 1e15}, SIZE, NULL, 0));
        assert_solve_fails(problem, MEGALO_ERROR_COST, "can sum to -0.5");
    }

    problem = small_problem(1);
    assert_ok(megalo_problem_add_load(problem, (double[]){-1, -1, -1}, SIZE, 2, 1));
    assert_solve_fails(problem, MEGALO_ERROR_COST, "load 0 can be -1");
}

static void numbers_that_rounding_would_lose_are_refused(void **state)
{
    (void)state;
    const double swamped[] = {1e15, 0.6, 0.6}, knots[] = {0, 0, 1, 0, 1, 9, 1e16, 9};
    megalo_problem *problem = small_problem(1);
    assert_ok(megalo_problem_add_load(problem, swamped, SIZE, 0, 1));
    assert_solve_fails(problem, MEGALO_ERROR_LIMIT, "weight 0.6 of megalopolis 1");
    problem = small_problem(1);
    assert_ok(megalo_problem_add_term(problem, MEGALO_JOB, 3, 3, MEGALO_WHILE_REMAINS, ALL, swamped,
                                      SIZE, knots, 4));
    assert_solve_fails(problem, MEGALO_ERROR_LIMIT, "amount 0.6 is too small");
    problem = small_problem(1);
    assert_ok(megalo_problem_add_load(problem, (double[]){1000.5, 1e-14, 0}, SIZE, 0, 1));
    assert_true(same_cost(cost_in_order(problem), 1003.5));
}

static void bad_arguments_change_nothing(void **state)
{
    (void)state;
    megalo_problem *problem = small_problem(1);
    const double ones[] = {1, 1, 1}, bad[] = {1, NAN, 1};
    assert_ok(megalo_problem_add_load(problem, ones, SIZE, 0, 0));
    int64_t changes = megalo_problem_change_count(problem);
#define REFUSED(call, text)                                                                        \
    assert_int_not_equal(call, MEGALO_OK);                                                         \
    assert_contains(megalo_problem_message(problem), text)
    REFUSED(megalo_problem_add_load(problem, ones, 2, 0, 0), "for 2 megalopolises");
    REFUSED(megalo_problem_add_load(problem, bad, SIZE, 0, 0), "weight of megalopolis 1");
    REFUSED(megalo_problem_add_load(problem, ones, SIZE, 0, INFINITY), "move rate");
    REFUSED(megalo_problem_set_load_curve(problem, 1, 0, ones, 1), "no load 1");
    REFUSED(megalo_problem_set_load_curve(problem, 0, 0, (double[]){2, 0, 1, 0}, 2), "rising");
    REFUSED(megalo_problem_set_load_curve(problem, 0, 0, (double[]){2, -1}, 1), "costs -1");
    REFUSED(megalo_problem_add_term(problem, MEGALO_JOB, 1, 2, MEGALO_ONCE_DONE, ALL, ones, SIZE,
                                    NULL, 0),
            "no job from point 1 to point 2");
    REFUSED(megalo_problem_add_term(problem, MEGALO_MOVE, 1, 2, MEGALO_ONCE_DONE, (int32_t[]){3},
                                    ones, 1, NULL, 0),
            "no megalopolis 3");
    REFUSED(megalo_problem_add_terms(problem, MEGALO_MOVE, ALL, (int32_t[]){1, 2, 3}, 3,
                                     MEGALO_ONCE_DONE, ALL, bad, 1, NULL, 0),
            "from point 1 to point 2");
    assert_int_equal(megalo_problem_change_count(problem), changes);
    assert_int_equal(megalo_problem_load_count(problem), 1);
    assert_int_equal(megalo_problem_term_count(problem), 0);
    assert_true(cost_in_order(problem) == 3);
}

static int give_bad_term(void *user, int32_t from, int32_t to, megalo_terms *terms)
{
    (void)user;
    if (from == 2 && to == 3)
        (void)megalo_terms_add(terms, MEGALO_ONCE_DONE, (int32_t[]){7}, (double[]){1}, 1, NULL, 0);
    return 0;
}

static void a_bad_term_on_demand_ends_the_solve(void **state)
{
    (void)state;
    megalo_problem *problem = small_problem(1);
    assert_ok(megalo_problem_set_move_terms_callback(problem, give_bad_term, NULL, 0));
    assert_solve_fails(problem, MEGALO_ERROR_ARGUMENT, "from point 2 to point 3");
}

static void the_end_is_known_only_if_all_routes_share_it(void **state)
{
    (void)state;
    megalo_problem *problem = small_problem(1);
    assert_int_equal(megalo_problem_end(problem), -1);
    assert_ok(megalo_problem_set_end(problem, 2));
    assert_int_equal(megalo_problem_end(problem), 2);
    assert_ok(megalo_problem_set_closed(problem, true));
    assert_int_equal(megalo_problem_end(problem), 0);
    megalo_problem_free(problem);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_rate_scales_each_move_and_the_last_sees_the_base),
        cmocka_unit_test(curves_jump_forbid_and_forgive_rounding),
        cmocka_unit_test(the_megalopolis_entered_counts_as_remaining),
        cmocka_unit_test(a_cost_that_can_be_negative_is_refused),
        cmocka_unit_test(numbers_that_rounding_would_lose_are_refused),
        cmocka_unit_test(bad_arguments_change_nothing),
        cmocka_unit_test(a_bad_term_on_demand_ends_the_solve),
        cmocka_unit_test(the_end_is_known_only_if_all_routes_share_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
