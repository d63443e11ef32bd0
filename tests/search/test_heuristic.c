/* The method `heuristic` through the public API, on seeded problems with every feature. */
#include "base/random.h"
#include "support/oracle.h"
#include "support/testing.h"

#include <stdlib.h>

static megalo_solution *searched(const megalo_problem *problem, int threads, double work)
{
    return solved(problem,
                  options_of("method=heuristic threads=%d work_limit=%.0f", threads, work));
}

static void assert_valid(const struct sample *sample, const megalo_solution *solution)
{
    double cost = megalo_solution_cost(solution);
    assert_true(cost < INFINITY);
    assert_true(same_cost(sample_route_cost(sample, megalo_solution_route(solution)), cost));
}

static void check_proven(struct sample *sample, int threads)
{
    megalo_problem *problem = sample_problem(sample);
    megalo_solution *solution = searched(problem, threads, 1e9);
    assert_proven(sample, solution, oracle_truth(sample).optimum);
    megalo_solution_free(solution);
    megalo_problem_free(problem);
    sample_free(sample);
}

static void small_problems_are_settled(void **state)
{
    (void)state;
    for (int seed = 0; seed < 200; seed++)
        check_proven(
            sample_new((struct recipe){
                .seed = (uint64_t)seed, .size = seed % 9, .most_points = 3, .features = WITH_ALL}),
            1 + seed % 2);
    check_proven(sample_hashed(6, 12, 3, 15, 40, FORM_BATCH), 2);
    check_proven(sample_hashed(10, 10, 1, 30, 60, FORM_SIMPLE), 2);
}

/* The work limit is too low for the heuristic to prove these, so it has to search. */
static void routes_match_the_exact_optimum(void **state)
{
    (void)state;
    int unproven = 0;
    int missed = 0;
    for (int seed = 0; seed < 12; seed++) {
        struct sample *sample = sample_new((struct recipe){
            .seed = (uint64_t)seed,
            .size = 17,
            .most_points = 3,
            .features = WITH_JOBS | WITH_RULES | WITH_FORBIDDEN | WITH_STARTS | WITH_ANY_SOURCE,
            .costs = seed % 2 ? COSTS_SMALL_WHOLE : COSTS_NEAR_16_BITS});
        megalo_problem *problem = sample_problem(sample);
        megalo_solution *exact = solved(problem, options_of("method=full threads=1"));
        megalo_solution *solution = searched(problem, 1 + seed % 3, 2e7);
        if (megalo_solution_cost(exact) < INFINITY)
            assert_valid(sample, solution);
        unproven += megalo_solution_status(solution) == MEGALO_STATUS_FEASIBLE;
        missed += !same_cost(megalo_solution_cost(solution), megalo_solution_cost(exact));
        megalo_solution_free(exact);
        megalo_solution_free(solution);
        megalo_problem_free(problem);
        sample_free(sample);
    }
    assert_true(unproven >= 6);
    assert_true(missed <= 6);
}

static struct sample *large_sample(int seed)
{
    unsigned features = WITH_ALL & ~WITH_PAIRS & ~WITH_RULES & ~WITH_FORBIDDEN;
    return sample_new((struct recipe){.seed = (uint64_t)seed,
                                      .size = 40,
                                      .most_points = 3,
                                      .features = features,
                                      .costs = COSTS_REAL});
}

static void runs_repeat_and_given_routes_only_improve(void **state)
{
    (void)state;
    for (int seed = 0; seed < 8; seed++) {
        struct sample *sample = large_sample(seed);
        megalo_problem *problem = sample_problem(sample);
        int threads = 1 + seed % 4;
        megalo_solution *first = searched(problem, threads, 4e7);
        megalo_solution *again = searched(problem, threads, 4e7);
        assert_valid(sample, first);
        assert_true(same_route(megalo_solution_route(first), megalo_solution_route(again)));
        assert_int_equal(megalo_solution_stop(first), MEGALO_STOP_WORK);

        megalo_options *options = options_of("method=heuristic seed=5 threads=2 work_limit=2e6");
        assert_ok(megalo_options_set_route(options, megalo_solution_route(first)));
        megalo_solution *resumed = solved(problem, options);
        assert_valid(sample, resumed);
        assert_true(megalo_solution_cost(resumed) <= megalo_solution_cost(first));
        megalo_solution_free(resumed);
        megalo_solution_free(again);
        megalo_solution_free(first);
        megalo_problem_free(problem);
        sample_free(sample);
    }
}

/* One point for each megalopolis; point 0 is the start. */
static megalo_problem *plain_problem(int size)
{
    megalo_problem *problem = megalo_problem_new(NULL);
    assert_ok(megalo_problem_add_points(problem, size + 1));
    assert_ok(megalo_problem_set_start(problem, 0));
    for (int32_t point = 1; point <= size; point++)
        assert_ok(megalo_problem_add_megalopolis(problem, &point, 1));
    return problem;
}

/* Nineteen moves in twenty are forbidden, but for those of one planted route. */
static void a_route_is_found_among_dead_ends(void **state)
{
    (void)state;
    enum { POINTS = 61, STRIDE = 23 };
    megalo_problem *problem = plain_problem(POINTS - 1);
    double *costs = must_allocate((size_t)POINTS * POINTS, sizeof *costs);
    struct random random = {1};
    for (int i = 0; i < POINTS * POINTS; i++) {
        bool planted = (i / POINTS + STRIDE) % POINTS == i % POINTS;
        costs[i] = planted || random_below(&random, 20) == 0 ? 1 + random_unit(&random) : INFINITY;
    }
    assert_ok(megalo_problem_set_matrix(problem, costs, POINTS));
    megalo_solution *solution = searched(problem, 2, 3e7);
    assert_int_equal(megalo_solution_status(solution), MEGALO_STATUS_FEASIBLE);
    megalo_solution_free(solution);

    /* Now nothing leads to point 1, which the search cannot prove at this size. */
    for (int from = 0; from < POINTS; from++)
        costs[from * POINTS + 1] = INFINITY;
    assert_ok(megalo_problem_set_matrix(problem, costs, POINTS));
    solution = searched(problem, 2, 2e7);
    assert_int_equal(megalo_solution_status(solution), MEGALO_STATUS_UNKNOWN);
    megalo_solution_free(solution);
    free(costs);
    megalo_problem_free(problem);

    struct sample *sample = sample_hashed(3, 60, 2, 2, 70, FORM_SIMPLE);
    problem = sample_problem(sample);
    solution = searched(problem, 2, 3e7);
    assert_valid(sample, solution);
    megalo_solution_free(solution);
    megalo_problem_free(problem);
    sample_free(sample);
}

static _Thread_local bool is_calling_thread;

struct line {
    int calls_left; /* Until the callback fails, if not negative. */
    bool strayed, saw_bad_list;
};

/* Points lie on a line in a scrambled order, and each of those that remain adds to every move. */
static int line_surcharge(void *user, int32_t from, int32_t to, const megalo_list *list,
                          double *cost)
{
    struct line *line = user;
    line->strayed |= !is_calling_thread;
    line->saw_bad_list |=
        !megalo_list_contains(list, to - 1) || (from > 0 && megalo_list_contains(list, from - 1));
    *cost = abs(from * 7 % 31 - to * 7 % 31) * megalo_list_size(list);
    return line->calls_left-- == 0;
}

static void surcharges_alone_guide_the_search(void **state)
{
    (void)state;
    is_calling_thread = true;
    struct line line = {.calls_left = -1};
    megalo_problem *problem = plain_problem(30);
    assert_ok(megalo_problem_set_move_surcharge_callback(problem, line_surcharge, &line, 0));
    megalo_solution *solution = searched(problem, 3, 1e8);
    assert_true(megalo_solution_cost(solution) == 30.0 * 31 / 2);
    assert_false(line.strayed || line.saw_bad_list);

    megalo_options *options = options_of("method=heuristic threads=2 work_limit=1e8");
    for (int calls = -line.calls_left - 2; calls > 0; calls = calls / 3) {
        line.calls_left = calls;
        assert_int_equal(megalo_solve(problem, options, solution), MEGALO_ERROR_CALLBACK);
        assert_int_equal(line.calls_left, -1);
    }
    megalo_options_free(options);
    megalo_solution_free(solution);
    megalo_problem_free(problem);
}

struct watcher {
    double cost;
    int improvements, cancel_at;
};

static int watch(void *user, const megalo_solution *so_far)
{
    struct watcher *watcher = user;
    assert_true(megalo_solution_cost(so_far) <= watcher->cost);
    watcher->improvements += megalo_solution_cost(so_far) < watcher->cost;
    watcher->cost = megalo_solution_cost(so_far);
    return watcher->improvements >= watcher->cancel_at;
}

static void an_endless_search_improves_until_cancelled(void **state)
{
    (void)state;
    struct sample *sample = sample_hashed(1, 50, 2, 2, 0, FORM_BATCH);
    megalo_problem *problem = sample_problem(sample);
    for (int cancel_at = 1; cancel_at <= 6; cancel_at++) {
        struct watcher watcher = {INFINITY, 0, cancel_at};
        megalo_options *options = options_of("method=heuristic threads=2 time_limit=inf");
        assert_ok(megalo_options_set_progress(options, watch, &watcher));
        megalo_solution *solution = solved(problem, options);
        assert_int_equal(megalo_solution_stop(solution), MEGALO_STOP_CANCELLED);
        assert_true(megalo_solution_cost(solution) == watcher.cost);
        assert_valid(sample, solution);
        megalo_solution_free(solution);
    }
    megalo_problem_free(problem);
    sample_free(sample);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_problems_are_settled),
        cmocka_unit_test(routes_match_the_exact_optimum),
        cmocka_unit_test(runs_repeat_and_given_routes_only_improve),
        cmocka_unit_test(a_route_is_found_among_dead_ends),
        cmocka_unit_test(surcharges_alone_guide_the_search),
        cmocka_unit_test(an_endless_search_improves_until_cancelled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
