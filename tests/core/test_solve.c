/* Options, limits, progress, given routes, estimates, and what callbacks are promised. */
#include "core/line.h"

static void options_are_read_and_checked(void **state)
{
    (void)state;
    megalo_options *options = options_of("memory_limit=1.5GiB seed=7"),
                   *copy = options_of("seed=1");
    assert_true(megalo_options_number(options, "memory_limit") == 1.5 * 0x1p30);
    assert_true(megalo_options_number(options, "time_limit") == 10);
    assert_true(megalo_options_number(options, "threads") >= 1);
    assert_ok(megalo_options_set_number(options, "work_limit", 1e6));
    assert_true(megalo_options_number(options, "time_limit") == INFINITY);
    assert_string_not_equal(megalo_options_word(options, "instructions"), "auto");

    static const char *const bad[][2] = {
        {"threads", "1.5"},     {"threads", "2000"}, {"time_limit", "-1"}, {"time_limit", "1s"},
        {"memory_limit", "4X"}, {"method", "best"},  {"seed", ""}};
    for (size_t b = 0; b < sizeof bad / sizeof bad[0]; b++) {
        assert_int_equal(megalo_options_set(options, bad[b][0], bad[b][1]), MEGALO_ERROR_ARGUMENT);
        assert_contains(megalo_options_message(options), bad[b][0]);
        assert_contains(megalo_options_message(options), bad[b][1]);
    }
    assert_int_equal(megalo_options_set_number(options, "seed", NAN), MEGALO_ERROR_ARGUMENT);
    assert_int_equal(megalo_options_set(options, "speed", "1"), MEGALO_ERROR_ARGUMENT);
    for (int i = 0; megalo_option_name(i); i++) {
        assert_contains(megalo_options_message(options), megalo_option_name(i));
        assert_non_null(megalo_option_help(i));
    }
    assert_ok(megalo_options_copy(copy, options));
    assert_true(megalo_options_number(copy, "seed") == 7);
    assert_string_equal(megalo_options_word(copy, "method"), "auto");
    megalo_options_free(copy);
    megalo_options_free(options);
}

static int cancel_by_token(void *user, const megalo_solution *so_far)
{
    assert_int_equal(megalo_solution_stop(so_far), MEGALO_STOP_NONE);
    megalo_cancel_request(user);
    return 0;
}

static int cancel_with_a_route(void *user, const megalo_solution *so_far)
{
    (void)user;
    return megalo_solution_route(so_far) != NULL;
}

static void each_limit_keeps_the_given_route(void **state)
{
    (void)state;
    megalo_problem *problem = line_problem(16);
    megalo_route *route =
        line_route((int32_t[]){32, 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 0});
    megalo_cancel *cancel = megalo_cancel_new(NULL);
    static const char *const limits[] = {"time_limit=0", "work_limit=1e5", "memory_limit=100K",
                                         "seed=1", "seed=1"};
    static const char *const stops[] = {"time", "work", "memory", "cancelled", "cancelled"};
    for (int l = 0; l < 5; l++) {
        megalo_options *options = options_of("method=full %s", limits[l]);
        assert_ok(megalo_options_set_route(options, route));
        assert_ok(megalo_options_set_cancel(options, l == 3 ? cancel : NULL));
        assert_ok(megalo_options_set_progress(
            options, l == 4 ? cancel_with_a_route : cancel_by_token, cancel));
        megalo_cancel_reset(cancel);
        megalo_solution *solution = solved(problem, options);
        assert_string_equal(megalo_stop_name(megalo_solution_stop(solution)), stops[l]);
        assert_contains(megalo_solution_message(solution), stops[l]);
        assert_int_equal(megalo_solution_status(solution), MEGALO_STATUS_FEASIBLE);
        assert_true(same_route(megalo_solution_route(solution), route));
        assert_true(megalo_solution_cost(solution) == 32 + 31 + 28 &&
                    megalo_solution_gap(solution) == 1);
        assert_true(megalo_cancel_requested(cancel) == (l != 4));
        megalo_solution_free(solution);
    }

    megalo_options *options = options_of("method=full");
    megalo_solution *solution = megalo_solution_new(NULL);
    assert_ok(megalo_route_append(route, 0, 1, 1));
    assert_ok(megalo_options_set_route(options, route));
    assert_int_equal(megalo_solve(problem, options, solution), MEGALO_ERROR_ROUTE);
    assert_ok(megalo_options_set_route(options, NULL));
    assert_ok(megalo_solve(problem, options, solution));
    assert_true(megalo_solution_cost(solution) == 31 && megalo_solution_gap(solution) == 0);
    assert_string_equal(megalo_solution_message(solution), "");
    megalo_solution_free(solution);
    megalo_options_free(options);
    megalo_cancel_free(cancel);
    megalo_route_free(route);
    megalo_problem_free(problem);
}

struct answer {
    double cost;
    int status, calls;
};

static int answer_at_point_3(void *user, int32_t from, int32_t to, const megalo_list *list,
                             double *cost)
{
    (void)from;
    struct answer *answer = user;
    assert_true(megalo_list_contains(list, (to - 1) / 2) && megalo_list_size(list) >= 1);
    assert_false(megalo_list_contains(list, -1) || megalo_list_contains(list, 64));
    answer->calls++;
    *cost = to == 3 ? answer->cost : 0;
    return to == 3 ? answer->status : 0;
}

static int write_nothing(void *user, const int32_t *entries, const int32_t *exits, int32_t count,
                         const megalo_list *list, double *costs) /* NOLINT: the callback's type. */
{
    (void)entries, (void)exits, (void)count, (void)list, (void)costs;
    return ((const struct answer *)user)->status;
}

static int rise(void *user, int32_t entry, int32_t exit, const megalo_list *list, double *cost)
{
    (void)entry, (void)exit, (void)list;
    *cost = ++((struct answer *)user)->calls;
    return 0;
}

static void bad_answers_end_the_solve(void **state)
{
    (void)state;
    megalo_problem *problem = line_problem(2);
    struct answer answer = {.cost = -2};
    assert_ok(megalo_problem_set_move_surcharge_callback(problem, answer_at_point_3, &answer, 0));
    assert_solve_fails(problem, MEGALO_ERROR_COST,
                       "move surcharge callback gave -2 from point 1 to point 3");
    answer = (struct answer){.status = 42};
    assert_solve_fails(problem, MEGALO_ERROR_CALLBACK, "returned 42");
    answer = (struct answer){.cost = INFINITY};
    assert_true(optimum_of(problem) == 4);

    assert_ok(megalo_problem_set_move_surcharge_batch(problem, NULL, NULL, 0));
    assert_ok(megalo_problem_set_job_surcharge_batch(problem, write_nothing, &answer, 0));
    assert_solve_fails(problem, MEGALO_ERROR_COST, "gave nan");
    answer.status = -1;
    assert_solve_fails(problem, MEGALO_ERROR_CALLBACK, "job surcharge callback returned -1");

    assert_ok(megalo_problem_set_job_surcharge_callback(problem, rise, &answer, 0));
    megalo_solution *solution = megalo_solution_new(NULL);
    megalo_options *options = options_of("method=full");
    assert_int_equal(megalo_solve(problem, options, solution), MEGALO_ERROR_CALLBACK);
    assert_contains(megalo_solution_message(solution), "two answers");
    assert_int_not_equal(megalo_solution_status(solution), MEGALO_STATUS_OPTIMAL);
    megalo_options_free(options);
    megalo_solution_free(solution);
    megalo_problem_free(problem);
}

static void a_callback_that_ignores_from_is_asked_once_per_list(void **state)
{
    (void)state;
    enum { SIZE = 8, ENTRIES_OF_ALL_LISTS = 2 * SIZE << (SIZE - 1) };
    megalo_problem *problem = line_problem(SIZE);
    struct answer answer = {0};
    assert_ok(megalo_problem_set_move_surcharge_callback(problem, answer_at_point_3, &answer,
                                                         MEGALO_IGNORES_FROM));
    assert_true(optimum_of(problem) == 2 * SIZE - 1);
    /* The trace and the final check ask again along the route. */
    assert_in_range(answer.calls, ENTRIES_OF_ALL_LISTS, ENTRIES_OF_ALL_LISTS + SIZE * (SIZE + 2));
    megalo_problem_free(problem);
}

/* No closure is kept at this size and no matrix would pay, yet the lists are few. */
static void a_very_long_chain_is_solved(void **state)
{
    (void)state;
    enum { SIZE = 4200 };
    megalo_problem *problem = line_problem(SIZE);
    for (int j = 1; j < SIZE - 1; j++)
        assert_ok(megalo_problem_add_pair(problem, j, j - 1));
    assert_ok(megalo_problem_add_pair(problem, SIZE - 1, SIZE - 3));
    assert_ok(megalo_problem_add_rule(problem, MEGALO_CLOSED_ONCE_DONE, 2, 1));
    assert_true(optimum_of(problem) == 2 * (2 * SIZE - 1) - 1);
    megalo_problem_free(problem);
}

static void an_estimate_that_gives_up_is_a_lower_bound(void **state)
{
    (void)state;
    struct sample *sample =
        sample_new((struct recipe){.seed = 1, .size = 100, .most_points = 2, .width = 12});
    megalo_problem *problem = sample_problem(sample);
    megalo_estimate *estimate = megalo_estimate_new(NULL);
    assert_int_equal(megalo_estimate_compute(estimate, NULL, NULL), MEGALO_ERROR_ARGUMENT);
    assert_contains(megalo_estimate_message(estimate), "NULL");
    assert_ok(megalo_estimate_compute(estimate, problem, NULL));
    assert_true(megalo_estimate_is_complete(estimate));
    double lists = megalo_estimate_lists(estimate), bytes = megalo_estimate_memory(estimate);

    static const char *const limits[] = {"work_limit=1000", "time_limit=0", "memory_limit=1K"};
    for (int l = 0; l < 3; l++) {
        megalo_options *options = options_of("%s", limits[l]);
        assert_ok(megalo_estimate_compute(estimate, problem, options));
        assert_true(megalo_estimate_lists(estimate) <= lists);
        assert_true(l == 1 || (!megalo_estimate_is_complete(estimate) &&
                               megalo_estimate_memory(estimate) < bytes));
        assert_true(l > 0 || megalo_estimate_lists(estimate) >= 4095);
        megalo_options_free(options);
    }
    megalo_estimate_free(estimate);
    megalo_problem_free(problem);
    sample_free(sample);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(options_are_read_and_checked),
        cmocka_unit_test(each_limit_keeps_the_given_route),
        cmocka_unit_test(bad_answers_end_the_solve),
        cmocka_unit_test(a_callback_that_ignores_from_is_asked_once_per_list),
        cmocka_unit_test(a_very_long_chain_is_solved),
        cmocka_unit_test(an_estimate_that_gives_up_is_a_lower_bound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
