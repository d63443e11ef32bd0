/* The method `auto`, and `bounded` under limits, through the public API. */
#include "base/random.h"
#include "rig.h"

#include <stdio.h>
#include <stdlib.h>

enum { CORNERS = 4 };

/* Squares scattered over a plane, each entered and left at a corner; every third comes before the
 * next, which lies beside it. Point 0 is the start, and `spare` more points follow the corners. */
static megalo_problem *new_squares(int count, int spare, megalo_metric metric, uint64_t seed)
{
    int points = 1 + CORNERS * count + spare;
    double *coordinates = must_allocate(2 * (size_t)points, sizeof(double));
    struct random random = {seed};
    megalo_problem *problem = megalo_problem_new(NULL);
    assert_ok(megalo_problem_add_points(problem, points));
    double x = 0;
    double y = 0;
    for (int j = 0; j < count; j++) {
        x = j % 3 == 1 ? x + 60 : 100 * sqrt(count) * random_unit(&random);
        y = j % 3 == 1 ? y + 10 : 100 * sqrt(count) * random_unit(&random);
        int32_t members[CORNERS + 1];
        for (int k = 0; k <= CORNERS; k++) {
            members[k] = k < CORNERS ? 1 + CORNERS * j + k : 1 + CORNERS * count + j;
            if (k < CORNERS || j < spare) {
                coordinates[2 * (size_t)members[k]] = x + 40 * (k & 1);
                coordinates[2 * (size_t)members[k] + 1] = y + 20 * (k & 2);
            }
        }
        assert_ok(megalo_problem_add_megalopolis(problem, members, CORNERS + (j < spare)));
        if (j % 3 == 1 && spare == 0)
            assert_ok(megalo_problem_add_pair(problem, j - 1, j));
    }
    assert_ok(megalo_problem_set_coordinates(problem, coordinates, points, 2, metric));
    assert_ok(megalo_problem_set_start(problem, 0));
    free(coordinates);
    return problem;
}

static void assert_open(const megalo_solution *solution, megalo_stop stop, double optimum)
{
    assert_int_equal(megalo_solution_status(solution), MEGALO_STATUS_FEASIBLE);
    assert_int_equal(megalo_solution_stop(solution), stop);
    assert_true(megalo_solution_lower_bound(solution) <= optimum);
    assert_true(megalo_solution_cost(solution) >= optimum * (1 - 1e-9));
    assert_true(megalo_solution_gap(solution) > 0);
}

static double proven_cost(const megalo_problem *problem, megalo_options *options)
{
    megalo_solution *solution = solved(problem, options);
    double cost = megalo_solution_cost(solution);
    assert_int_equal(megalo_solution_stop(solution), MEGALO_STOP_FINISHED);
    assert_true(megalo_solution_lower_bound(solution) == cost);
    megalo_solution_free(solution);
    return cost;
}

static void small_problems_are_proven(void **state)
{
    (void)state;
    for (int seed = 0; seed < scaled(200); seed++) {
        struct sample *sample = sample_new((struct recipe){
            .seed = (uint64_t)seed, .size = seed % 10, .most_points = 3, .features = WITH_ALL});
        megalo_problem *problem = sample_problem(sample);
        const char *limit = seed % 2 ? "time_limit=inf" : "work_limit=1e10";
        megalo_solution *solution = solved(problem, options_of("threads=2 %s", limit));
        assert_proven(sample, solution, full_optimum(problem));
        megalo_solution_free(solution);
        megalo_problem_free(problem);
        sample_free(sample);
    }
}

static void the_bound_goes_first_where_the_full_recursion_is_slow(void **state)
{
    (void)state;
    megalo_problem *problem = new_squares(27, 0, MEGALO_METRIC_EUCLIDEAN, 1);
    megalo_solution *solution = solved(problem, options_of("threads=2 work_limit=1e12"));
    assert_int_equal(megalo_solution_status(solution), MEGALO_STATUS_OPTIMAL);
    assert_true(megalo_solution_statistic(solution, "lists") < 1e5);
    megalo_solution_free(solution);
    megalo_problem_free(problem);
}

static void surcharges_are_left_to_the_full_recursion(void **state)
{
    (void)state;
    struct sample *sample = sample_hashed(7, 14, 2, 12, 70, FORM_BATCH);
    megalo_problem *problem = sample_problem(sample);
    assert_true(proven_cost(problem, options_of("threads=1 work_limit=1e11")) == 437);
    megalo_problem_free(problem);
    sample_free(sample);
}

static void every_work_limit_gives_a_route_and_a_valid_bound_repeatably(void **state)
{
    (void)state;
    megalo_problem *problem = new_squares(45, 0, MEGALO_METRIC_EUCLIDEAN, 2);
    double optimum = proven_cost(problem, options_of("threads=2 time_limit=inf"));
    for (int step = 0; step < 12; step++) {
        const char *method = step % 2 ? "auto" : "bounded";
        double work = 1e6 * pow(1.5, step);
        megalo_solution *runs[2];
        for (int i = 0; i < 2; i++)
            runs[i] =
                solved(problem, options_of("method=%s threads=2 work_limit=%.0f", method, work));
        if (megalo_solution_status(runs[0]) != MEGALO_STATUS_OPTIMAL)
            assert_open(runs[0], MEGALO_STOP_WORK, optimum);
        assert_true(megalo_solution_lower_bound(runs[0]) > optimum / 4);
        assert_true(megalo_solution_lower_bound(runs[0]) == megalo_solution_lower_bound(runs[1]));
        assert_true(same_route(megalo_solution_route(runs[0]), megalo_solution_route(runs[1])));
        megalo_solution_free(runs[0]);
        megalo_solution_free(runs[1]);
    }
    megalo_problem_free(problem);
}

static int cancel_in_phase(void *user, const megalo_solution *so_far)
{
    return strcmp(megalo_solution_phase(so_far), user) == 0;
}

/* The bound is zero here, so the solve would go on for ever. */
static void a_cancel_ends_a_solve_without_limits(void **state)
{
    (void)state;
    static char phases[][10] = {"search", "recursion"};
    struct sample *sample = sample_hashed(1, 40, 1, 0, 0, FORM_BATCH);
    megalo_problem *problem = sample_problem(sample);
    for (int i = 0; i < 2; i++) {
        megalo_options *options = options_of("threads=2 time_limit=inf");
        assert_ok(megalo_options_set_progress(options, cancel_in_phase, phases[i]));
        megalo_solution *solution = solved(problem, options);
        assert_open(solution, MEGALO_STOP_CANCELLED, megalo_solution_cost(solution));
        megalo_solution_free(solution);
    }
    megalo_problem_free(problem);
    sample_free(sample);
}

static void the_search_goes_on_when_the_bound_lacks_memory(void **state)
{
    (void)state;
    megalo_problem *problem = new_squares(200, 0, MEGALO_METRIC_EUCLIDEAN, 3);
    megalo_solution *search =
        solved(problem, options_of("method=heuristic threads=1 work_limit=4e8"));
    double bytes = megalo_solution_statistic(search, "memory") + 1e6;
    megalo_solution *limited =
        solved(problem, options_of("threads=1 work_limit=4e8 memory_limit=%.0f", bytes));
    assert_open(limited, MEGALO_STOP_WORK, megalo_solution_cost(limited));
    assert_true(megalo_solution_cost(limited) < 1.05 * megalo_solution_cost(search));
    megalo_solution *bounded =
        solved(problem, options_of("method=bounded threads=1 memory_limit=%.0f", bytes));
    assert_open(bounded, MEGALO_STOP_MEMORY, megalo_solution_cost(bounded));
    assert_true(megalo_solution_lower_bound(bounded) > 0);
    megalo_solution_free(bounded);
    megalo_solution_free(limited);
    megalo_solution_free(search);
    megalo_problem_free(problem);
}

static void a_recursion_that_cannot_widen_ends_with_the_memory(void **state)
{
    (void)state;
    struct sample *sample = sample_hashed(1, 26, 1, 0, 0, FORM_BATCH);
    megalo_problem *problem = sample_problem(sample);
    megalo_solution *solution =
        solved(problem, options_of("method=bounded threads=1 memory_limit=2M"));
    assert_open(solution, MEGALO_STOP_MEMORY, megalo_solution_cost(solution));
    assert_true(megalo_solution_statistic(solution, "lists") > 0);
    megalo_solution_free(solution);
    megalo_problem_free(problem);
    sample_free(sample);
}

static void a_vast_problem_still_gets_a_bound(void **state)
{
    (void)state;
    megalo_problem *problem = new_squares(3000, 0, MEGALO_METRIC_EUCLIDEAN_ROUNDED, 4);
    megalo_solution *solution = solved(problem, options_of("threads=1 work_limit=5e8"));
    assert_open(solution, MEGALO_STOP_WORK, megalo_solution_cost(solution));
    assert_true(megalo_solution_lower_bound(solution) > megalo_solution_cost(solution) / 10);
    megalo_solution_free(solution);
    megalo_problem_free(problem);
}

/* Each of the first three squares closes every corner of the next, in a ring. Their spare points
 * stay open, at the cost of `penalty`. */
static megalo_problem *new_ring_of_rules(int count, double penalty)
{
    megalo_problem *problem = new_squares(count, 3, MEGALO_METRIC_EUCLIDEAN, 5);
    for (int j = 0; j < 3; j++) {
        int spare = 1 + CORNERS * count + j;
        assert_ok(megalo_problem_add_job(problem, spare, spare, penalty));
        for (int point = 1 + CORNERS * j; point <= CORNERS * (j + 1); point++) {
            assert_ok(megalo_problem_add_job(problem, point, point, 0));
            assert_ok(
                megalo_problem_add_rule(problem, MEGALO_CLOSED_ONCE_DONE, point, (j + 1) % 3));
        }
    }
    return problem;
}

static void rules_that_leave_no_order_are_found_at_once(void **state)
{
    (void)state;
    megalo_problem *problem = new_ring_of_rules(500, INFINITY);
    assert_true(proven_cost(problem, options_of("threads=1 work_limit=5e8")) == INFINITY);
    megalo_problem_free(problem);
}

static void a_penalty_that_cannot_be_avoided_is_proven(void **state)
{
    (void)state;
    megalo_problem *problem = new_ring_of_rules(11, 1e5);
    double cost = proven_cost(problem, options_of("method=bounded threads=1 work_limit=1e10"));
    assert_true(cost > 1e5 && same_cost(cost, full_optimum(problem)));
    megalo_problem_free(problem);
}

struct scarcity {
    int left, live;
};

static void *allocate_scarcely(void *user, size_t size)
{
    struct scarcity *scarcity = user;
    if (scarcity->left-- == 0)
        return NULL;
    scarcity->live++;
    return malloc(size);
}

static void release_scarcely(void *user, void *block, size_t size)
{
    (void)size;
    ((struct scarcity *)user)->live--;
    free(block);
}

static void any_allocation_may_fail(void **state)
{
    (void)state;
    megalo_problem *problem = new_ring_of_rules(6, 50);
    double optimum = full_optimum(problem);
    megalo_options *options = options_of("method=bounded threads=1");
    struct scarcity scarcity = {-1, 0};
    megalo_allocator *allocator =
        megalo_allocator_new(allocate_scarcely, release_scarcely, &scarcity);
    megalo_solution *solution = megalo_solution_new(allocator);
    int failures = 0;
    for (int nth = 0; scarcity.left < 0; nth += 1 + nth / 200) {
        scarcity.left = nth;
        megalo_error error = megalo_solve(problem, options, solution);
        assert_true(error == MEGALO_OK || error == MEGALO_ERROR_MEMORY);
        assert_true(megalo_solution_lower_bound(solution) <= optimum * (1 + 1e-9));
        assert_true(error || same_cost(megalo_solution_lower_bound(solution), optimum));
        failures += error != MEGALO_OK;
    }
    assert_true(failures > 100);
    megalo_solution_free(solution);
    megalo_allocator_free(allocator);
    assert_int_equal(scarcity.live, 0);
    megalo_options_free(options);
    megalo_problem_free(problem);
}

static void public_files_get_their_known_optima(void **state)
{
    (void)state;
    static const struct {
        const char *name;
        double optimum;
    } files[] = {{"sheets/p1xl_1.pcglns", 1970},
                 {"sop/esc47.sop", 1288},
                 {"pcgtsp/ESC25.pcglns", 1383},
                 {"gtsp/30ch150.gtsp", 2750}};
    const char *root = getenv("MEGALO_DATA");
    if (!root || !*root)
        skip();
    for (size_t i = 0; i < sizeof files / sizeof files[0]; i++) {
        char path[1024];
        assert_true(snprintf(path, sizeof path, "%s/%s", root, files[i].name) > 0);
        megalo_instance *instance = megalo_instance_new(NULL);
        assert_ok(megalo_instance_read(instance, path));
        megalo_options *options = options_of("method=bounded threads=2 work_limit=1e10");
        assert_true(proven_cost(megalo_instance_problem(instance), options) == files[i].optimum);
        megalo_instance_free(instance);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_problems_are_proven),
        cmocka_unit_test(the_bound_goes_first_where_the_full_recursion_is_slow),
        cmocka_unit_test(surcharges_are_left_to_the_full_recursion),
        cmocka_unit_test(every_work_limit_gives_a_route_and_a_valid_bound_repeatably),
        cmocka_unit_test(a_cancel_ends_a_solve_without_limits),
        cmocka_unit_test(the_search_goes_on_when_the_bound_lacks_memory),
        cmocka_unit_test(a_recursion_that_cannot_widen_ends_with_the_memory),
        cmocka_unit_test(a_vast_problem_still_gets_a_bound),
        cmocka_unit_test(rules_that_leave_no_order_are_found_at_once),
        cmocka_unit_test(a_penalty_that_cannot_be_avoided_is_proven),
        cmocka_unit_test(any_allocation_may_fail),
        cmocka_unit_test(public_files_get_their_known_optima),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
