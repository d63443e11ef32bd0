/* A caller's program, built once with each kind of library. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "megalo/megalo.h"

#include <stdlib.h>

/* Or an emulated run could pass without ever entering the kernels that it is meant to try. */
static void the_expected_kernels_are_chosen(void **state)
{
    (void)state;
    const char *expected = getenv("MEGALO_EXPECTED_INSTRUCTIONS");
    megalo_options *options = megalo_options_new(NULL);
    const char *chosen = megalo_options_word(options, "instructions");
    assert_string_not_equal(chosen, "auto");
    if (expected)
        assert_string_equal(chosen, expected);
    assert_int_equal(megalo_options_set(options, "instructions", chosen), MEGALO_OK);
    megalo_options_free(options);
}

/* Fourteen megalopolises of five points, scattered by a fixed sequence. */
static megalo_problem *scattered_problem(void)
{
    enum { SIZE = 14, EACH = 5, POINTS = 1 + SIZE * EACH };
    double coordinates[2 * POINTS];
    uint32_t seed = 1;
    for (int i = 0; i < 2 * POINTS; i++) {
        seed = seed * 1664525U + 1013904223U;
        coordinates[i] = (double)(seed >> 8) / 4096;
    }
    megalo_problem *problem = megalo_problem_new(NULL);
    assert_int_equal(megalo_problem_add_points(problem, POINTS), MEGALO_OK);
    for (int j = 0; j < SIZE; j++) {
        int32_t members[EACH];
        for (int i = 0; i < EACH; i++)
            members[i] = 1 + j * EACH + i;
        assert_int_equal(megalo_problem_add_megalopolis(problem, members, EACH), MEGALO_OK);
    }
    const int32_t start = 0;
    assert_int_equal(megalo_problem_set_starts(problem, &start, NULL, 1), MEGALO_OK);
    assert_int_equal(
        megalo_problem_set_coordinates(problem, coordinates, POINTS, 2, MEGALO_METRIC_EUCLIDEAN),
        MEGALO_OK);
    return problem;
}

static void the_optimum_is_the_same_everywhere_to_the_last_bit(void **state)
{
    (void)state;
    static const char *const methods[] = {"full", "bounded", "auto"};
    const double optimum = 5523.7837693691908;
    megalo_problem *problem = scattered_problem();
    megalo_options *options = megalo_options_new(NULL);
    megalo_solution *solution = megalo_solution_new(NULL);
    assert_int_equal(megalo_options_set(options, "threads", "3"), MEGALO_OK);
    assert_int_equal(megalo_options_set(options, "work_limit", "1e11"), MEGALO_OK);
    for (int m = 0; m < 3; m++) {
        assert_int_equal(megalo_options_set(options, "method", methods[m]), MEGALO_OK);
        assert_int_equal(megalo_solve(problem, options, solution), MEGALO_OK);
        assert_int_equal(megalo_solution_status(solution), MEGALO_STATUS_OPTIMAL);
        if (megalo_solution_cost(solution) != optimum)
            fail_msg("%s gives %.17g", methods[m], megalo_solution_cost(solution));
    }
    megalo_solution_free(solution);
    megalo_options_free(options);
    megalo_problem_free(problem);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_expected_kernels_are_chosen),
        cmocka_unit_test(the_optimum_is_the_same_everywhere_to_the_last_bit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
