/* The heuristic on problems in the plane, whose good routes are known. */
#include "search/layout.h"
#include "support/testing.h"

#include <stdlib.h>

static double searched_cost(const megalo_problem *problem, int threads, double work)
{
    megalo_solution *solution =
        solved(problem, options_of("method=heuristic threads=%d work_limit=%.0f memory_limit=64M",
                                   threads, work));
    assert_int_equal(megalo_solution_stop(solution), MEGALO_STOP_WORK);
    double cost = megalo_solution_cost(solution);
    megalo_solution_free(solution);
    return cost;
}

static double layout_cost(struct layout layout, int threads, double work)
{
    megalo_problem *problem = layout_problem(layout);
    double cost = searched_cost(problem, threads, work);
    megalo_problem_free(problem);
    return cost;
}

/* The best route through a grid takes one pitch for each point. */
static void grids_are_walked_well_at_any_size(void **state)
{
    (void)state;
    static const megalo_metric metrics[] = {
        MEGALO_METRIC_EUCLIDEAN, MEGALO_METRIC_EUCLIDEAN_ROUNDED, MEGALO_METRIC_MANHATTAN};
    assert_true(layout_cost((struct layout){.side = 9, .jobs = 1}, 2, 4e7) == 81 * LAYOUT_PITCH);
    for (int m = 0; m < 3; m++) {
        double cost =
            layout_cost((struct layout){.side = 70, .jobs = 1, .metric = metrics[m]}, 1 + m, 6e7);
        assert_true(cost < 1.06 * 70 * 70 * LAYOUT_PITCH);
    }
}

static void rules_are_obeyed_and_penalties_avoided(void **state)
{
    (void)state;
    for (int side = 6; side <= 26; side += 20) {
        struct layout layout = {.side = side, .holes = 2, .jobs = 8, .jitter = 1};
        double unruled = layout_cost(layout, 2, 5e7);
        assert_true(unruled < 1.3 * side * side * LAYOUT_PITCH);
        layout.rules = LAYOUT_RULES;
        assert_true(layout_cost(layout, 2, 5e7) < 1.08 * unruled);
        layout.rules = LAYOUT_RULES_WITH_TWINS;
        layout.job_cost = 1e4;
        double constant = layout.job_cost * side * side * 3;
        assert_true(layout_cost(layout, 2, 5e7) - constant < 1.08 * unruled);
    }
}

static void long_routes_repeat(void **state)
{
    (void)state;
    struct layout layout = {.side = 25, .holes = 2, .jobs = 4, .rules = LAYOUT_RULES, .jitter = 1};
    assert_true(layout_cost(layout, 3, 3e7) == layout_cost(layout, 3, 3e7));
}

/* Points stand on a line in their order, but for pairs that have changed places. */
static int line_move(void *user, int32_t from, int32_t to, double *cost)
{
    (void)user;
    *cost = abs((from ? (from - 1) ^ 1 : -1) - ((to - 1) ^ 1));
    return 0;
}

static int light_surcharge(void *user, int32_t from, int32_t to, const megalo_list *list,
                           double *cost)
{
    (void)user;
    (void)from;
    *cost = to > 1 && megalo_list_contains(list, to - 2) ? 0.01 : 0;
    return 0;
}

static void large_problems_with_callbacks_need_no_table(void **state)
{
    (void)state;
    megalo_problem *problem = layout_problem((struct layout){.side = 70, .jobs = 1});
    assert_ok(megalo_problem_set_move_surcharge_callback(problem, light_surcharge, NULL,
                                                         MEGALO_THREAD_SAFE));
    assert_true(searched_cost(problem, 2, 1e8) < 1.15 * 70 * 70 * LAYOUT_PITCH);
    assert_ok(megalo_problem_set_move_surcharge_callback(problem, NULL, NULL, 0));
    assert_ok(megalo_problem_set_move_cost_callback(problem, line_move, NULL, 0));
    assert_true(searched_cost(problem, 2, 6e7) < 1.05 * 70 * 70);
    megalo_problem_free(problem);
}

struct ration {
    int left, held;
};

static void *allocate_rationed(void *user, size_t size)
{
    struct ration *ration = user;
    if (ration->left-- == 0)
        return NULL;
    ration->held++;
    return malloc(size);
}

static void release_rationed(void *user, void *block, size_t size)
{
    (void)size;
    ((struct ration *)user)->held--;
    free(block);
}

/* Returns whether the solve asked for more than `allocations`. */
static bool starve(const megalo_problem *problem, const megalo_options *options, int allocations)
{
    struct ration ration = {.left = -1};
    megalo_allocator *allocator =
        megalo_allocator_new(allocate_rationed, release_rationed, &ration);
    megalo_solution *solution = megalo_solution_new(allocator);
    ration.left = allocations;
    megalo_error error = megalo_solve(problem, options, solution);
    bool starved = ration.left < 0;
    assert_int_equal(error, starved ? MEGALO_ERROR_MEMORY : MEGALO_OK);
    megalo_solution_free(solution);
    megalo_allocator_free(allocator);
    assert_int_equal(ration.held, 0);
    return starved;
}

static void starve_in_turn(const megalo_problem *problem)
{
    megalo_options *options = options_of("method=heuristic threads=1 work_limit=2e6");
    int allocations = 0;
    while (starve(problem, options, allocations))
        allocations += 1 + allocations / 150;
    assert_true(allocations > 50);
    megalo_options_free(options);
}

static int line_surcharge(void *user, int32_t from, int32_t to, const megalo_list *list,
                          double *cost)
{
    (void)user;
    *cost = 100.0 * abs(from - to) * megalo_list_size(list);
    return 0;
}

static void any_allocation_may_fail(void **state)
{
    (void)state;
    megalo_problem *problem =
        layout_problem((struct layout){.side = 4, .holes = 1, .jobs = 4, .rules = LAYOUT_RULES});
    starve_in_turn(problem);
    megalo_problem_free(problem);

    /* Sparse terms, and then with a curve and a callback that needs stand-ins. */
    enum { SIDE = 5 };
    double weights[SIDE * SIDE] = {1, 2, 3};
    problem = layout_problem((struct layout){.side = SIDE, .jobs = 2, .breach = 5});
    starve_in_turn(problem);
    assert_ok(megalo_problem_add_load(problem, weights, SIDE * SIDE, 0, 0));
    assert_ok(megalo_problem_set_load_curve(problem, 0, 0, (double[]){0, 0, 6, 9}, 2));
    assert_ok(megalo_problem_set_move_surcharge_callback(problem, line_surcharge, NULL, 0));
    starve_in_turn(problem);
    megalo_problem_free(problem);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(grids_are_walked_well_at_any_size),
        cmocka_unit_test(rules_are_obeyed_and_penalties_avoided),
        cmocka_unit_test(long_routes_repeat),
        cmocka_unit_test(large_problems_with_callbacks_need_no_table),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
