/* The reasons that are given for a problem without a route. */
#include "solve/infeasible.h"
#include "support/oracle.h"
#include "support/testing.h"

enum { A, B, C, D, SIZE, POINTS = 6, START = 5 };

#define GENERAL "every order of the megalopolises meets a closed entry or a forbidden step"

/* Each megalopolis has the point of its own number, and D has point 4 too. */
static megalo_problem *four(void)
{
    megalo_problem *problem = megalo_problem_new(NULL);
    assert_ok(megalo_problem_add_points(problem, POINTS));
    assert_ok(megalo_problem_set_start(problem, START));
    for (int32_t j = 0; j < SIZE; j++) {
        assert_ok(megalo_problem_add_megalopolis(problem, (int32_t[]){j, 4}, 1 + (j == D)));
        assert_ok(megalo_problem_set_name(problem, j, (char[]){(char)('A' + j), 0}));
    }
    return problem;
}

static void assert_reason(megalo_problem *problem, const char *reason)
{
    for (int full = 0; full < 2; full++) {
        megalo_solution *solution =
            solved(problem, options_of("method=%s", full ? "full" : "auto"));
        assert_int_equal(megalo_solution_status(solution), MEGALO_STATUS_INFEASIBLE);
        assert_string_equal(megalo_solution_message(solution), reason);
        megalo_solution_free(solution);
    }
    megalo_problem_free(problem);
}

/* -1 stands for any point. */
static megalo_problem *without_moves(int from, int to)
{
    megalo_problem *problem = four();
    double matrix[POINTS * POINTS];
    for (int cell = 0; cell < POINTS * POINTS; cell++)
        matrix[cell] = cell / POINTS == from || cell % POINTS == to ? INFINITY : 1;
    assert_ok(megalo_problem_set_matrix(problem, matrix, POINTS));
    return problem;
}

static void forbidden_costs_are_named(void **state)
{
    (void)state;
    megalo_problem *problem = four();
    assert_ok(megalo_problem_add_job(problem, B, B, INFINITY));
    assert_reason(problem, "every job of B is forbidden");
    problem = four();
    assert_ok(megalo_problem_set_starts(problem, (int32_t[]){START}, (double[]){INFINITY}, 1));
    assert_reason(problem, "every start is forbidden");
    assert_reason(without_moves(START, -1), "every move from the start is forbidden");
    assert_reason(without_moves(-1, C), "every way into C is forbidden");
    problem = without_moves(C, -1);
    assert_ok(megalo_problem_add_pair(problem, C, A));
    assert_reason(problem, "every way out of C is forbidden or breaks a precedence pair");
    problem = without_moves(-1, START);
    assert_ok(megalo_problem_set_closed(problem, true));
    assert_reason(problem, "finishing is forbidden at every point where a route could end");
}

static void rules_are_named(void **state)
{
    (void)state;
    megalo_problem *problem = four();
    assert_ok(megalo_problem_add_pair(problem, A, B));
    assert_ok(megalo_problem_add_rule(problem, MEGALO_CLOSED_ONCE_DONE, B, C));
    assert_ok(megalo_problem_add_rule(problem, MEGALO_CLOSED_ONCE_DONE, B, A));
    assert_reason(
        problem,
        "B is always closed: point 1 is closed once A is done, which always holds by then");

    /* A only waits for the three that wait for each other. */
    problem = four();
    assert_ok(megalo_problem_add_rules(problem, MEGALO_CLOSED_WHILE_REMAINS,
                                       (int32_t[]){A, B, C, D, 4}, (int32_t[]){B, D, D, B, C}, 5));
    assert_reason(problem, "the rules let none of these be the first of them: B, C, D");
    problem = four();
    assert_ok(megalo_problem_add_rules(problem, MEGALO_CLOSED_ONCE_DONE, (int32_t[]){B, C, D, 4},
                                       (int32_t[]){D, D, B, C}, 4));
    assert_reason(problem, "the rules let none of these be the last of them: B, C, D");
    problem = four();
    assert_ok(megalo_problem_add_pair(problem, A, B));
    assert_ok(megalo_problem_add_rule(problem, MEGALO_CLOSED_WHILE_REMAINS, C, B));
    assert_ok(megalo_problem_add_rule(problem, MEGALO_CLOSED_ONCE_DONE, C, A));
    assert_reason(problem, "the rules and pairs let none of these be the first of them: A, B, C");
}

static void loads_are_named(void **state)
{
    (void)state;
    const double weights[] = {1, 2, 4, 8};
    megalo_problem *problem = four();
    assert_ok(megalo_problem_add_load(problem, weights, SIZE, 0, 0));
    assert_ok(megalo_problem_add_pair(problem, B, C));
    assert_ok(megalo_problem_set_load_curve(problem, 0, B, (double[]){0, 0, 5, 0}, 2));
    assert_reason(problem,
                  "load 0 is from 6 to 15 on entering B, and its curve there forbids all of that");

    /* Either could be last, but not both. C and D are no deadlock, as D has another entry. */
    problem = four();
    assert_ok(megalo_problem_add_rules(problem, MEGALO_CLOSED_WHILE_REMAINS, (int32_t[]){C, D},
                                       (int32_t[]){D, C}, 2));
    assert_ok(megalo_problem_add_load(problem, weights, SIZE, 0, 0));
    assert_ok(megalo_problem_set_load_curve(problem, 0, A, (double[]){0, 0, 1, 0}, 2));
    assert_ok(megalo_problem_set_load_curve(problem, 0, B, (double[]){0, 0, 2, 0}, 2));
    assert_reason(problem, GENERAL);
}

/* B and C remain when A is entered, and take its sum off the curve whether or not D does. */
static void a_huge_amount_does_not_hide_the_others(void **state)
{
    (void)state;
    for (int sign = -1; sign <= 1; sign += 2) {
        const double amounts[] = {0.6 * sign, 0.6 * sign, 1e18 * sign}, knots[] = {-1, 0, 1, 0};
        megalo_problem *problem = four();
        assert_ok(megalo_problem_add_term(problem, MEGALO_JOB, A, A, MEGALO_WHILE_REMAINS,
                                          (int32_t[]){B, C, D}, amounts, 3, knots, 2));
        assert_ok(megalo_problem_add_pairs(problem, (int32_t[]){A, A}, (int32_t[]){B, C}, 2));
        assert_reason(problem, "every job of A is forbidden");
    }
}

/* Each reason is enough by itself, so none may hold of a problem that has a route. */
static void no_reason_is_false(void **state)
{
    (void)state;
    int named = 0, count = scaled(3000);
    for (int i = 0; i < count; i++) {
        struct sample *sample = sample_new(
            (struct recipe){.seed = (uint64_t)i,
                            .size = 1 + i % 6,
                            .most_points = 1 + i / 6 % 2,
                            .features = i % 5 ? WITH_NO_CALLBACKS | WITH_LOADS : WITH_EVERY_FORM});
        megalo_problem *problem = sample_problem(sample);
        struct memory memory;
        struct run run;
        struct model model;
        struct failure reason;
        mlo_memory_init(&memory, NULL);
        mlo_run_init(&run, &memory);
        assert_ok(mlo_model_build(&model, problem, &run, true));
        mlo_explain_infeasible(&model, &reason);
        if (model.size > 0 && strcmp(reason.text, GENERAL) != 0) {
            named++;
            if (oracle_truth(sample).optimum < INFINITY)
                fail_msg("seed %d has a route, yet %s", i, reason.text);
        }
        mlo_model_release(&model);
        megalo_problem_free(problem);
        sample_free(sample);
    }
    assert_true(named > count / 100);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(forbidden_costs_are_named),
        cmocka_unit_test(rules_are_named),
        cmocka_unit_test(loads_are_named),
        cmocka_unit_test(a_huge_amount_does_not_hide_the_others),
        cmocka_unit_test(no_reason_is_false),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
