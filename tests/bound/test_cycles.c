/* Branching on the cycles of an assignment, against the full recursion. */
#include "bound/cycles.h"
#include "rig.h"

/* It suits larger problems with fewer pairs, but must be right on these too. */
static void it_finds_and_proves_the_optimum(void **state)
{
    (void)state;
    int count = scaled(1200), settled = 0, infeasible = 0;
    unsigned features = WITH_JOBS | WITH_FORBIDDEN | WITH_ENDS | WITH_RESUME;
    for (int seed = 0; seed < count; seed++) {
        struct sample *sample =
            sample_new((struct recipe){.seed = (uint64_t)seed,
                                       .size = 2 + seed % 11,
                                       .most_points = 1,
                                       .features = features | (seed % 2 ? WITH_PAIRS : 0)});
        struct rig rig;
        rig_start(&rig, sample, 1, seed % 3 != 0);
        struct slice slice = mlo_slice_of(&rig.run, 1);
        assert_ok(mlo_cycles_branch(&rig.model, &rig.run, &rig.best, &slice));
        double optimum = full_optimum(rig.problem);
        if (rig.best.lower_bound > optimum && !same_cost(rig.best.lower_bound, optimum))
            fail_msg("seed %d: %.17g exceeds %.17g", seed, rig.best.lower_bound, optimum);
        settled += incumbent_settled(&rig.best);
        infeasible += rig.best.lower_bound == INFINITY;
        rig_stop(&rig);
        sample_free(sample);
    }
    assert_true(settled > count * 8 / 10 && infeasible < count / 4);
}

static void auto_proves_a_large_asymmetric_problem_early(void **state)
{
    (void)state;
    struct sample *sample =
        sample_new((struct recipe){.seed = 1, .size = 250, .most_points = 1, .costs = COSTS_REAL});
    megalo_problem *problem = sample_problem(sample);
    megalo_solution *solution = solved(problem, options_of("threads=1 work_limit=3e9"));
    assert_proven(sample, solution, megalo_solution_cost(solution));
    assert_true(megalo_solution_statistic(solution, "positions") < 1e5);
    megalo_solution_free(solution);
    megalo_problem_free(problem);
    sample_free(sample);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_finds_and_proves_the_optimum),
        cmocka_unit_test(auto_proves_a_large_asymmetric_problem_early),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
