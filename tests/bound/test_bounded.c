/* The bounded recursion against the full one. */
#include "bound/prover.h"
#include "rig.h"
#include "search/search.h"

static void assert_within_tolerance(double cost, double optimum, uint64_t seed)
{
    if (!(cost >= optimum * (1 - 1e-12) && cost * (1 - OPTIMALITY_TOLERANCE) <= optimum))
        fail_msg("seed %d: %.17g in place of %.17g", (int)seed, cost, optimum);
}

static void take_poor_route(struct rig *rig)
{
    struct search *search = NULL;
    assert_ok(mlo_search_new(&rig->model, &rig->run, &rig->best, 1, &search));
    assert_ok(mlo_search_first(search));
    mlo_search_free(search);
}

/* Short periods make narrow passes, whose bounds must hold too. Returns the optimum. */
static double check_prover(const struct sample *sample, double first_work, int workers)
{
    struct rig rig;
    rig_start(&rig, sample, workers, sample->seed % 7 != 0);
    double optimum = full_optimum(rig.problem);
    struct prover *prover = NULL;
    if (mlo_prover_fits(&rig.model)) {
        if (sample->seed % 2)
            take_poor_route(&rig);
        assert_ok(mlo_prover_new(&rig.model, &rig.run, &rig.best, &prover));
    }
    for (int period = 0; prover && !incumbent_settled(&rig.best); period++) {
        struct slice slice = mlo_slice_of(&rig.run, 1);
        slice.work = first_work * pow(1.6, period);
        assert_false(mlo_prover_finished(prover));
        assert_ok(mlo_prover_period(prover, &slice));
        if (incumbent_settled(&rig.best))
            assert_within_tolerance(rig.best.cost, optimum, sample->seed);
        else
            assert_true(rig.best.lower_bound <= optimum * (1 + 1e-14));
    }
    mlo_prover_free(prover);
    rig_stop(&rig);
    return optimum;
}

static void check_series(struct recipe recipe, int count, int size_spread, double first_work)
{
    int feasible = 0;
    int least_size = recipe.size;
    int most_points = recipe.most_points;
    count = scaled(count);
    for (int i = 0; i < count; i++, recipe.seed++) {
        recipe.size = least_size + i % size_spread;
        recipe.most_points = 1 + i / size_spread % most_points;
        struct sample *sample = sample_new(recipe);
        feasible += check_prover(sample, first_work, i % 5 == 0 ? 3 : 1) < INFINITY;
        sample_free(sample);
    }
    assert_true(2 * feasible >= count);
}

static void small_problems_are_proven_from_no_route_or_a_poor_one(void **state)
{
    (void)state;
    check_series((struct recipe){.size = 1, .most_points = 4, .features = WITH_ALL}, 2000, 8, 2e4);
}

static void larger_problems_are_proven(void **state)
{
    (void)state;
    struct recipe recipe = {.seed = 1000000, .size = 9, .most_points = 4, .features = WITH_ALL};
    check_series(recipe, 100, 3, 1e5);
    recipe.size = 11;
    recipe.features = WITH_NO_CALLBACKS;
    check_series(recipe, 100, 5, 1e6);
}

static void lists_of_many_words_are_proven(void **state)
{
    (void)state;
    struct recipe recipe = {.seed = 2000000,
                            .size = 62,
                            .most_points = 3,
                            .features = WITH_ALL & ~WITH_FORBIDDEN,
                            .width = 4};
    check_series(recipe, 10, 5, 1e7);
    recipe.size = 127;
    check_series(recipe, 3, 3, 2e7);
}

static void the_method_equals_the_full_recursion(void **state)
{
    (void)state;
    int infeasible = 0;
    for (int seed = 0; seed < scaled(400); seed++) {
        struct sample *sample = sample_new((struct recipe){.seed = 3000000 + (uint64_t)seed,
                                                           .size = seed % 10,
                                                           .most_points = 1 + seed / 10 % 4,
                                                           .features = WITH_ALL});
        megalo_problem *problem = sample_problem(sample);
        double optimum = full_optimum(problem);
        megalo_solution *solution =
            solved(problem, options_of("method=bounded threads=%d", 1 + seed % 3));
        assert_within_tolerance(megalo_solution_cost(solution), optimum, sample->seed);
        assert_proven(sample, solution, megalo_solution_cost(solution));
        infeasible += optimum == INFINITY;
        megalo_solution_free(solution);
        megalo_problem_free(problem);
        sample_free(sample);
    }
    assert_in_range(infeasible, scaled(400) / 80, scaled(400) / 2);
}

static void a_stop_anywhere_leaves_a_valid_bound(void **state)
{
    (void)state;
    int stopped = 0;
    for (int seed = 0; seed < scaled(300); seed++) {
        struct sample *sample = sample_new((struct recipe){
            .seed = 4000000 + (uint64_t)seed, .size = 7, .most_points = 3, .features = WITH_ALL});
        struct rig rig;
        struct prover *prover = NULL;
        rig_start(&rig, sample, 1, true);
        assert_ok(mlo_prover_new(&rig.model, &rig.run, &rig.best, &prover));
        rig.run.work_limit = 1e3 * pow(1.02, seed % 300);
        while (!incumbent_settled(&rig.best) && !run_stopped(&rig.run)) {
            struct slice slice = mlo_slice_of(&rig.run, 1);
            slice.work = 1e5;
            assert_ok(mlo_prover_period(prover, &slice));
        }
        assert_true(rig.best.lower_bound * (1 - OPTIMALITY_TOLERANCE) <= full_optimum(rig.problem));
        stopped += !incumbent_settled(&rig.best);
        mlo_prover_free(prover);
        rig_stop(&rig);
        sample_free(sample);
    }
    assert_true(4 * stopped > scaled(300));
}

/* Here every cost is a surcharge, so the bound is zero and the recursion does all the work. */
static void hashed_problems_are_proven(void **state)
{
    (void)state;
    static const int shapes[][4] = {{9, 3, 15, 25},  {12, 3, 15, 40}, {14, 2, 12, 70},
                                    {16, 4, 25, 25}, {5, 1, 40, 70},  {10, 1, 30, 60}};
    static const double optima[] = {216, 317, 437, 270, INFINITY, INFINITY};
    for (int k = 0; k < 6; k++) {
        struct sample *sample = sample_hashed((uint64_t)k + 5, shapes[k][0], shapes[k][1],
                                              shapes[k][2], shapes[k][3], FORM_SIMPLE + k % 2);
        assert_true(check_prover(sample, 1e6, 2) == optima[k]);
        sample_free(sample);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_problems_are_proven_from_no_route_or_a_poor_one),
        cmocka_unit_test(larger_problems_are_proven),
        cmocka_unit_test(lists_of_many_words_are_proven),
        cmocka_unit_test(the_method_equals_the_full_recursion),
        cmocka_unit_test(a_stop_anywhere_leaves_a_valid_bound),
        cmocka_unit_test(hashed_problems_are_proven),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
