/* The solver's view of the rules of the sheet against the plan's own, and against every order. */
#include "base/compiler.h"
#include "base/random.h"
#include "cutting/plan_checks.h"
#include "support/testing.h"

enum { PARTS = 4, CONTOURS = PARTS + 1 };

/* Four plates close together. The first has a hole. */
static struct bench *random_bench(void **state, uint64_t seed)
{
    struct bench *bench = fresh_bench(state);
    struct random random = {seed};
    for (int part = 0; part < PARTS; part++) {
        int row = part / 2;
        double x = 10 + 70 * (part % 2) + 8 * random_unit(&random);
        double y = 10 + 60 * row + 8 * random_unit(&random);
        const double corners[] = {x, y, 0, x + 54, y, 0, x + 54, y + 44, 0, x, y + 44, 0};
        assert_ok(megalo_sheet_add_contour(bench->sheet, NULL, corners, 4, true));
        if (part == 0)
            assert_ok(megalo_sheet_add_circle(bench->sheet, NULL, x + 32, y + 24, 17));
    }
    set(bench, "kerf", 1);
    set(bench, "lead_in", 3);
    set(bench, "lead_out", (double)(seed % 2));
    set(bench, "pierce_spacing", 70);
    set(bench, "rigidity", 0.55 + 0.44 * random_unit(&random));
    set(bench, "zone_length", 100);
    set(bench, "zone_width", 30);
    set(bench, "void_gap", seed % 3 == 0 ? 0 : 60 * random_unit(&random));
    set(bench, "lift_time", 2 * random_unit(&random));
    set(bench, "slug_size", 10);
    set(bench, "acceleration", seed % 4 == 0 ? 300 : 0);
    set(bench, "return", seed % 5 < 3);
    return bench;
}

/* Fewest breaches first. No plan here takes a thousand seconds. */
static double score_of(const megalo_plan *plan)
{
    return 1000 * megalo_plan_breach_count(plan) + megalo_plan_figure(plan, "time");
}

/* Order number `code` of all there are, or false if it cuts the hole after its part. */
static bool decode_order(int code, int order[CONTOURS])
{
    int place[CONTOURS];
    for (int i = 0; i < CONTOURS; i++) {
        int other = code % (i + 1);
        code /= i + 1;
        order[i] = i;
        order[i] = order[other];
        order[other] = i;
    }
    for (int i = 0; i < CONTOURS; i++)
        place[order[i]] = i;
    return place[1] < place[0];
}

/* With a changed problem the cost is the solver's, while the time is measured on the plan. */
static double score_in_order(struct bench *bench, const int order[CONTOURS])
{
    megalo_problem *problem = prepare(bench);
    for (int i = 1; i < CONTOURS; i++)
        assert_ok(megalo_problem_add_pair(problem,
                                          megalo_plan_megalopolis_of(bench->plan, order[i - 1]),
                                          megalo_plan_megalopolis_of(bench->plan, order[i])));
    assert_ok(megalo_plan_solve(bench->plan, bench->options));
    assert_true(fabs(megalo_plan_cost(bench->plan) - megalo_plan_figure(bench->plan, "time")) <
                1e-6);
    return score_of(bench->plan);
}

static void the_plan_is_the_best_of_all_orders(void **state)
{
    enum { ORDERS = 120 };
    int seeds = scaled(40), breached = 0, lifted = 0;
    for (int seed = 0; seed < MAX(seeds, 8); seed++) {
        struct bench *bench = random_bench(state, (uint64_t)seed);
        double best = HUGE_VAL;
        int order[CONTOURS];
        for (int code = 0; code < ORDERS; code++)
            if (decode_order(code, order))
                best = fmin(best, score_in_order(bench, order));
        assert_ok(megalo_options_set(bench->options, "method", seed % 2 ? "bounded" : "full"));
        const megalo_plan *plan = make(bench);
        assert_int_equal(megalo_plan_status(plan), MEGALO_STATUS_OPTIMAL);
        assert_true(fabs(score_of(plan) - best) < 1e-6);
        breached += best > 1000;
        lifted += megalo_plan_figure(plan, "lifts") > 0;

        set(bench, "strict", 1);
        assert_int_equal(megalo_plan_status(make(bench)),
                         best > 1000 ? MEGALO_STATUS_INFEASIBLE : MEGALO_STATUS_OPTIMAL);
        assert_true(best > 1000 || fabs(score_of(plan) - best) < 1e-6);
    }
    assert_true(breached > 0 && breached < MAX(seeds, 8) && lifted > 0);
}

/* Each of two plates needs the other beside it, wherever its cut ends. */
static void a_breach_that_every_plan_has_is_not_charged(void **state)
{
    struct bench *bench = *state;
    assert_ok(megalo_sheet_add_circle(bench->sheet, NULL, 20, 20, 10));
    assert_ok(megalo_sheet_add_circle(bench->sheet, NULL, 45, 20, 10));
    set(bench, "rigidity", 0.99);
    const megalo_plan *plan = make(bench);
    assert_int_equal(megalo_plan_breach_count(plan), 1);
    assert_string_equal(megalo_plan_breach_rule(plan, 0), "rigidity");
    assert_int_equal(megalo_plan_breach_part(plan, 0), megalo_plan_cut_contour(plan, 0));
    assert_true(isnan(megalo_plan_breach_distance(plan, 0)));
    /* The first disc lies whole in a ring from 10 to 60 mm round the second. */
    assert_true(fabs(megalo_plan_cut_figure(plan, 1, "rigidity") - (1 - 100.0 / 3500)) < 0.003);

    megalo_solution *solution = megalo_solution_new(NULL);
    assert_ok(megalo_solve(megalo_plan_problem(bench->plan), bench->options, solution));
    assert_true(fabs(megalo_solution_cost(solution) + megalo_plan_figure(plan, "fixed_time") -
                     megalo_plan_cost(plan)) < 1e-9);
    megalo_solution_free(solution);
}

static void an_end_gets_its_move(void **state)
{
    struct bench *bench = *state;
    assert_ok(megalo_sheet_add_circle(bench->sheet, NULL, 30, 0, 10));
    assert_ok(megalo_sheet_add_circle(bench->sheet, NULL, 90, 0, 10));
    set(bench, "lift_time", 0.01);
    megalo_problem *problem = prepare(bench);
    assert_ok(megalo_problem_add_pair(problem, 0, 1));
    assert_ok(megalo_problem_set_end(problem, 0));
    assert_ok(megalo_plan_solve(bench->plan, bench->options));
    const megalo_plan *plan = bench->plan;
    const char *text;
    assert_ok(megalo_plan_gcode(bench->plan, &text));
    assert_non_null(strstr(text, "M5\nG0 X0.0000 Y0.0000\nM2\n"));
    assert_true(megalo_plan_figure(plan, "end_travel") >= 80 &&
                megalo_plan_figure(plan, "end_lift") == 1);
    assert_true(fabs(megalo_plan_cost(plan) - megalo_plan_figure(plan, "time")) < 1e-9);
}

static void a_plan_has_no_other_objective(void **state)
{
    struct bench *bench = random_bench(state, 0);
    assert_ok(megalo_problem_set_objective(prepare(bench), MEGALO_OBJECTIVE_BOTTLENECK));
    assert_int_equal(megalo_plan_solve(bench->plan, bench->options), MEGALO_ERROR_STATE);
}

/* A changed problem gets twins everywhere, which shows in the work that a solve takes. */
static void only_a_change_to_the_problem_changes_the_solve(void **state)
{
    double work[3];
    for (int way = 0; way < 3; way++) {
        struct bench *bench = random_bench(state, 1);
        assert_ok(megalo_sheet_add_circle(bench->sheet, NULL, 200, 60, 30));
        set(bench, "void_gap", 70);
        set(bench, "rigidity", 0);
        assert_ok(megalo_sheet_prepare(bench->sheet));
        assert_ok(megalo_plan_prepare(bench->plan, bench->sheet, bench->options));
        megalo_problem *problem = way > 0 ? megalo_plan_problem(bench->plan) : NULL;
        if (way == 2)
            assert_ok(megalo_problem_add_pair(problem, 1, 0));
        for (int again = 0; again < 2; again++)
            assert_ok(megalo_plan_solve(bench->plan, bench->options));
        assert_true(megalo_plan_breach_count(bench->plan) > 0);
        work[way] = megalo_plan_figure(bench->plan, "work");
    }
    assert_true(work[0] == work[1] && work[1] < work[2]);
}

static int stop_once(void *user, const megalo_solution *so_far)
{
    (void)so_far;
    return ++*(int *)user == 1;
}

/* Such a sheet is first searched by plain distances, which must leave no trace in the figures. */
static void a_large_sheet_is_planned_for_its_true_time(void **state)
{
    struct bench *bench = *state;
    struct random random = {1};
    for (int i = 0; i < 225; i++) {
        int row = i / 15;
        assert_ok(megalo_sheet_add_circle(bench->sheet, NULL,
                                          40 * (i % 15) + 15 * random_unit(&random),
                                          40 * row + 15 * random_unit(&random), 10));
    }
    set(bench, "pierce_spacing", 4);
    set(bench, "lift_time", 5);
    use_heuristic(bench);
    assert_ok(megalo_options_set(bench->options, "work_limit", "0"));
    double first = megalo_plan_cost(make(bench));
    assert_true(megalo_plan_figure(bench->plan, "candidates") > 3500);
    assert_ok(megalo_options_set(bench->options, "work_limit", "1e7"));
    assert_ok(megalo_plan_solve(bench->plan, bench->options));
    assert_true(megalo_plan_cost(bench->plan) <= first);
    assert_ok(megalo_options_set(bench->options, "work_limit", "1.5e8"));
    assert_ok(megalo_plan_solve(bench->plan, bench->options));
    assert_true(megalo_plan_cost(bench->plan) < first - 1);
    assert_true(megalo_plan_cost(bench->plan) == megalo_plan_figure(bench->plan, "time"));

    int reports = 0;
    assert_ok(megalo_options_set_progress(bench->options, stop_once, &reports));
    assert_ok(megalo_options_set(bench->options, "work_limit", "1e13"));
    assert_ok(megalo_plan_solve(bench->plan, bench->options));
    assert_int_equal(megalo_plan_stop(bench->plan), MEGALO_STOP_CANCELLED);
    assert_int_equal(megalo_plan_cut_count(bench->plan), 225);
}

/* With common lines and tabs a job has several cuts, and which depends on the order. */
static void the_solver_charges_the_time_of_shared_and_broken_outlines(void **state)
{
    static const char *const drawings[] = {
        "common-slots", "common-spaced", "common-tees", "common-touching",
        "drawn-tabs",   "freed",         "slit",        "rings"};
    static const char rules[] =
        "kerf = 1.5\nlead_in = 3\nlead_out = 1\nlift_time = 0.3\nslug_size = 0\n"
        "rigidity = 0.6\nvoid_gap = 5\nacceleration = 400\npasses = 2\n"
        "small_hole = 30\novercut = 4\norigin = corner\nreturn = yes\nslits = yes";
    for (size_t i = 0; i < 2 * COUNT_OF(drawings); i++) {
        struct bench *bench = fresh_bench(state);
        char path[1024];
        (void)snprintf(path, sizeof path, "%s/%s.dxf", getenv("MEGALO_CASES"), drawings[i / 2]);
        assert_ok(megalo_sheet_read_dxf(bench->sheet, path));
        assert_ok(megalo_plan_read_machine_memory(bench->plan, rules, sizeof rules - 1));
        set(bench, "tabs", 2 * (double)(i % 2));
        use_heuristic(bench);
        assert_ok(megalo_problem_set_closed(prepare(bench), true));
        assert_ok(megalo_plan_solve(bench->plan, bench->options));
        const megalo_plan *plan = bench->plan;
        assert_true(fabs(megalo_plan_cost(plan) - megalo_plan_figure(plan, "time")) < 1e-6);
        assert_int_equal(plan_warnings(plan, "negative", ""), 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        plan_test(the_plan_is_the_best_of_all_orders),
        plan_test(a_breach_that_every_plan_has_is_not_charged),
        plan_test(a_large_sheet_is_planned_for_its_true_time),
        plan_test(the_solver_charges_the_time_of_shared_and_broken_outlines),
        plan_test(an_end_gets_its_move),
        plan_test(a_plan_has_no_other_objective),
        plan_test(only_a_change_to_the_problem_changes_the_solve),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
