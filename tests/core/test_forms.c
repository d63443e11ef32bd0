/* Every method on seeded problems with loads, terms and promises, against the literal oracle. */
#include "support/oracle.h"
#include "support/testing.h"

static void check_heuristic(const struct sample *sample, const megalo_problem *problem,
                            double optimum)
{
    megalo_solution *solution =
        solved(problem, options_of("method=heuristic threads=1 work_limit=3e5"));
    double cost = megalo_solution_cost(solution);
    assert_true(cost >= optimum * (1 - 1e-9));
    if (cost < INFINITY)
        assert_true(same_cost(cost, sample_route_cost(sample, megalo_solution_route(solution))));
    megalo_solution_free(solution);
}

/* Evaluation makes no tables, so it takes terms on demand and asks promised callbacks. */
static void check_evaluation(const megalo_problem *problem, const megalo_solution *solution)
{
    megalo_route *route = megalo_route_new(NULL);
    double cost = -1;
    assert_ok(megalo_route_copy(route, megalo_solution_route(solution)));
    assert_ok(megalo_route_evaluate(route, problem, &cost));
    assert_true(same_cost(cost, megalo_solution_cost(solution)));
    megalo_route_free(route);
}

static void check_series(unsigned features, uint64_t first_seed, int count)
{
    const char *methods[] = {"full", "bounded", "auto"};
    int feasible = 0, total = scaled(count);
    for (int i = 0; i < total; i++) {
        struct sample *sample = sample_new((struct recipe){.seed = first_seed + (uint64_t)i,
                                                           .size = i % 8,
                                                           .most_points = 1 + i % 3,
                                                           .features = features});
        double optimum = oracle_truth(sample).optimum;
        megalo_problem *original = sample_problem(sample);
        megalo_problem *problem = megalo_problem_copy(original);
        megalo_problem_free(original);
        for (int m = 0; m < 3; m++) {
            megalo_solution *solution =
                solved(problem, options_of("method=%s threads=%d", methods[m], 1 + (i % 5 == 0)));
            assert_proven(sample, solution, optimum);
            if (optimum < INFINITY && m == 0)
                check_evaluation(problem, solution);
            megalo_solution_free(solution);
        }
        check_heuristic(sample, problem, optimum);
        feasible += optimum < INFINITY;
        megalo_problem_free(problem);
        sample_free(sample);
    }
    assert_true(feasible > total / 2);
}

static void loads_are_solved_exactly(void **state)
{
    (void)state;
    check_series(WITH_NO_CALLBACKS | WITH_LOADS, 0, 500);
}

static void terms_are_solved_exactly(void **state)
{
    (void)state;
    check_series(WITH_NO_CALLBACKS | WITH_TERMS | WITH_DEMAND, 1000000, 500);
}

static void promises_are_solved_exactly(void **state)
{
    (void)state;
    check_series(WITH_NO_CALLBACKS | WITH_PROMISES, 2000000, 500);
}

static void all_forms_mix(void **state)
{
    (void)state;
    check_series(WITH_EVERY_FORM, 3000000, 1000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(loads_are_solved_exactly),
        cmocka_unit_test(terms_are_solved_exactly),
        cmocka_unit_test(promises_are_solved_exactly),
        cmocka_unit_test(all_forms_mix),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
