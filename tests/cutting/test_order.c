/* The void rule, marks, one part at a time, and what a caller adds. */
#include "plan_checks.h"

enum { PARTS = 6 };

/* More than any travel in these tests. */
#define BREACH 1e6

struct reference {
    double boxes[PARTS][4];
    double gap;
    const megalo_problem *problem;
    const double *points;
    int before, after; /* A pair, or -1. */
};

static bool breaches(const struct reference *reference, int point, unsigned done)
{
    const double *p = reference->points + 2 * point;
    for (int part = 0; part < PARTS; part++)
        if (done >> part & 1U && box_distance(reference->boxes[part], p[0], p[1]) < reference->gap)
            return true;
    return false;
}

/* The least travel plus BREACH for each breach, over all orders and points. With no leads, the
 * tool is switched off where it pierced. */
static double least_cost(const struct reference *reference)
{
    int count = megalo_problem_point_count(reference->problem);
    const double *xy = reference->points;
    double *best = malloc(sizeof *best * ((size_t)count << PARTS)), least = INFINITY;
    assert_non_null(best);
    for (int i = 0; i < count << PARTS; i++)
        best[i] = i == 0 ? 0 : INFINITY;
    for (unsigned done = 0; done < 1U << PARTS; done++)
        for (int to = 1; to < count; to++) {
            int part = megalo_problem_megalopolis_of(reference->problem, to);
            if (done >> part & 1U ||
                (part == reference->after && !(done >> reference->before & 1U)))
                continue;
            double fine = BREACH * breaches(reference, to, done);
            double *cell = &best[(done | 1U << part) * count + to];
            for (int from = 0; from < count; from++)
                if (isfinite(best[done * count + from]))
                    *cell = fmin(*cell, best[done * count + from] + fine +
                                            hypot(xy[2 * to] - xy[2 * from],
                                                  xy[2 * to + 1] - xy[2 * from + 1]));
            if ((done | 1U << part) + 1 == 1U << PARTS)
                least = fmin(least, *cell);
        }
    free(best);
    return least;
}

static void assert_least(const megalo_plan *plan, const struct reference *reference)
{
    assert_int_equal(megalo_plan_status(plan), MEGALO_STATUS_OPTIMAL);
    assert_near(BREACH * megalo_plan_breach_count(plan) + megalo_plan_figure(plan, "travel"),
                least_cost(reference), 1e-5);
    assert_near(megalo_plan_cost(plan), megalo_plan_figure(plan, "time"), 1e-9);
    assert_near(megalo_plan_lower_bound(plan), megalo_plan_cost(plan), 0);
}

static void breaches_are_fewest_and_then_time_is_least(void **state)
{
    int seen[3] = {0};
    for (uint64_t trial = 1; trial <= 30; trial++) {
        uint64_t seed = trial * 977;
        struct bench *bench = fresh_bench(state);
        struct reference reference = {.before = -1, .after = -1};
        for (int part = 0; part < PARTS; part++) {
            double *box = reference.boxes[part];
            int column = part % 3, row = part / 3;
            box[0] = 11 * column + next_random(&seed);
            box[1] = 11 * row + next_random(&seed);
            box[2] = 2 + 7 * next_random(&seed);
            box[3] = 2 + 7 * next_random(&seed);
            add_box(bench->sheet, NULL, box[0], box[1], box[2], box[3]);
        }
        reference.gap = 8 + 10 * next_random(&seed);
        set(bench, "void_gap", reference.gap);
        /* Solved before the problem is lent, which changes where twins are offered. */
        const megalo_plan *plan = make(bench);
        megalo_problem *problem = megalo_plan_problem(bench->plan);
        reference.problem = problem;
        reference.points = megalo_plan_points(plan);
        assert_least(plan, &reference);
        int fewest = megalo_plan_breach_count(plan);
        seen[fewest < 2 ? fewest : 2]++;

        reference.before = megalo_plan_cut_contour(plan, PARTS - 1);
        reference.after = megalo_plan_cut_contour(plan, 0);
        assert_ok(megalo_problem_add_pair(problem, reference.before, reference.after));
        assert_ok(megalo_plan_solve(bench->plan, bench->options));
        assert_least(plan, &reference);

        set(bench, "strict", 1);
        assert_int_equal(megalo_plan_status(make(bench)),
                         fewest > 0 ? MEGALO_STATUS_INFEASIBLE : MEGALO_STATUS_OPTIMAL);
    }
    assert_true(seen[0] > 0 && seen[1] > 0 && seen[2] > 0);
}

static void a_callers_pair_can_force_a_breach_that_strict_refuses(void **state)
{
    struct bench *bench = *state;
    add_box(bench->sheet, NULL, 0, 0, 40, 40);
    add_box(bench->sheet, NULL, 42, 18, 4, 4);
    set(bench, "void_gap", 10);
    for (int strict = 0; strict < 2; strict++) {
        set(bench, "strict", strict);
        assert_ok(megalo_problem_add_pair(prepare(bench), 0, 1));
        assert_ok(megalo_plan_solve(bench->plan, bench->options));
        assert_order(bench->plan, strict ? "" : "01");
        assert_int_equal(megalo_plan_breach_count(bench->plan), !strict);
        assert_int_equal(megalo_plan_status(bench->plan),
                         strict ? MEGALO_STATUS_INFEASIBLE : MEGALO_STATUS_OPTIMAL);
    }
}

static void a_part_in_a_hole_is_a_void_for_that_hole(void **state)
{
    struct bench *bench = *state;
    add_box(bench->sheet, NULL, 0, 0, 60, 60);
    add_box(bench->sheet, NULL, 10, 10, 40, 40);
    add_box(bench->sheet, NULL, 13, 13, 34, 34);
    set(bench, "void_gap", 8);
    const megalo_plan *plan = make(bench);
    assert_order(plan, "210");
    assert_int_equal(megalo_plan_breach_count(plan), 1);
    assert_int_equal(megalo_plan_breach_part(plan, 0), 2);
}

static void an_unproven_plan_with_breaches_has_an_honest_bound(void **state)
{
    struct bench *bench = *state;
    add_plates(bench->sheet, 30);
    set(bench, "void_gap", 45);
    use_heuristic(bench);
    const megalo_plan *plan = make(bench);
    assert_int_equal(megalo_plan_status(plan), MEGALO_STATUS_FEASIBLE);
    assert_in_range(megalo_plan_breach_count(plan), 1, 29);
    assert_near(megalo_plan_cost(plan), megalo_plan_figure(plan, "time"), 0);
    double cutting = megalo_plan_cost(plan) - megalo_plan_figure(plan, "travel") * 60 / 10000;
    assert_true(megalo_plan_lower_bound(plan) >= cutting - 1e-6 && megalo_plan_gap(plan) > 0);

    set(bench, "strict", 1);
    assert_non_null(strstr(megalo_plan_message(make(bench)), " more"));
}

static int only_on_the_right(void *user, int32_t from, int32_t entry, const megalo_list *list,
                             bool *allowed)
{
    (void)from, (void)list;
    *allowed = megalo_plan_points(user)[2 * entry] >= 3;
    return 0;
}

static int seven_seconds(void *user, int32_t entry, int32_t exit, const megalo_list *list,
                         double *cost)
{
    (void)entry, (void)exit, (void)list;
    *cost = 7;
    return user != NULL;
}

static void callbacks_hold_in_a_plan_with_breaches(void **state)
{
    struct bench *bench = *state;
    add_box(bench->sheet, NULL, 0, 0, 4, 4);
    add_box(bench->sheet, NULL, 0, 6, 4, 4);
    set(bench, "void_gap", 10);
    megalo_problem *problem = prepare(bench);
    megalo_plan *plan = bench->plan;
    assert_ok(megalo_problem_set_constraint_callback(problem, only_on_the_right, plan, 0));
    assert_ok(megalo_problem_set_job_surcharge_callback(problem, seven_seconds, NULL, 0));
    assert_ok(megalo_plan_solve(plan, bench->options));
    assert_int_equal(megalo_plan_breach_count(plan), 1);
    for (int cut = 0; cut < 2; cut++)
        assert_true(megalo_plan_cut_figure(plan, cut, "pierce_x") >= 3);
    assert_near(megalo_plan_cost(plan), megalo_plan_figure(plan, "time") + 14, 1e-9);

    assert_ok(megalo_problem_set_job_surcharge_callback(problem, seven_seconds, plan, 0));
    assert_int_equal(megalo_plan_solve(plan, bench->options), MEGALO_ERROR_CALLBACK);
    assert_int_equal(megalo_plan_stop(plan), MEGALO_STOP_ERROR);
    assert_int_equal(megalo_plan_cut_count(plan), 0);
}

static void a_route_that_is_not_of_the_plans_jobs_is_refused(void **state)
{
    struct bench *bench = *state;
    add_box(bench->sheet, NULL, 10, 10, 4, 4);
    set(bench, "lead_in", 3);
    megalo_problem *problem = prepare(bench);
    for (int p = 1; p < megalo_problem_point_count(problem); p++)
        assert_ok(megalo_problem_add_job(problem, p, p, 0));
    assert_ok(megalo_problem_set_closed(problem, true));
    assert_int_equal(megalo_plan_solve(bench->plan, bench->options), MEGALO_ERROR_STATE);
}

static int top_of(const megalo_sheet *sheet, int contour)
{
    while (megalo_sheet_contour_parent(sheet, contour) >= 0)
        contour = megalo_sheet_contour_parent(sheet, contour);
    return contour;
}

/* How often the plan leaves a part that it has begun. Marks must come before all of them. */
static int interruptions(const struct bench *bench)
{
    int count = 0;
    for (int cut = 1; cut < megalo_plan_cut_count(bench->plan); cut++) {
        int last = megalo_plan_cut_contour(bench->plan, cut - 1);
        int next = megalo_plan_cut_contour(bench->plan, cut);
        if (megalo_sheet_contour_role(bench->sheet, last) == MEGALO_ROLE_MARK)
            continue;
        assert_int_not_equal(megalo_sheet_contour_role(bench->sheet, next), MEGALO_ROLE_MARK);
        count += top_of(bench->sheet, last) != last &&
                 top_of(bench->sheet, last) != top_of(bench->sheet, next);
    }
    return count;
}

static void one_part_is_finished_before_the_next(void **state)
{
    struct bench *bench = *state;
    for (int row = 0; row < 3; row++) {
        add_box(bench->sheet, NULL, 0, 12 * row, 200, 10);
        add_box(bench->sheet, NULL, 3, 12 * row + 3, 4, 4);
        add_box(bench->sheet, NULL, 193, 12 * row + 3, 4, 4);
    }
    add_box(bench->sheet, NULL, 194, 4, 2, 2);
    double unhindered = megalo_plan_cost(make(bench));
    assert_true(interruptions(bench) > 0);
    set(bench, "one_part", 1);
    set(bench, "return", 1);
    assert_int_equal(megalo_plan_status(make(bench)), MEGALO_STATUS_OPTIMAL);
    assert_int_equal(interruptions(bench), 0);
    assert_true(megalo_plan_cost(bench->plan) > unhindered);
}

static void one_part_at_a_time_holds_on_any_size_of_sheet(void **state)
{
    for (int plates = 20; plates <= 420; plates += 400) {
        struct bench *bench = fresh_bench(state);
        add_plates(bench->sheet, plates);
        for (int i = 0; i < 10; i++) {
            add_box(bench->sheet, NULL, 44 * i, -8, 4, 4);
            add_line(bench->sheet, "etch", 44 * i + 10, 10, 44 * i + 20, 10);
        }
        assert_ok(megalo_sheet_set(bench->sheet, "mark_layers", "etch"));
        set(bench, "one_part", 1);
        set(bench, "void_gap", 10);
        use_heuristic(bench);
        assert_int_equal(megalo_plan_cut_count(make(bench)), 3 * plates + 20);
        assert_int_equal(interruptions(bench), 0);
        assert_int_equal(plan_warnings(bench->plan, "limited", "order of the parts"), plates > 20);
        assert_int_equal(megalo_plan_status(bench->plan), MEGALO_STATUS_FEASIBLE);
    }
}

static void marks_come_first_without_kerf_leads_or_dwell(void **state)
{
    struct bench *bench = *state;
    add_box(bench->sheet, NULL, 0, 0, 10, 10);
    add_box(bench->sheet, NULL, 100, 0, 30, 30);
    add_box(bench->sheet, "etch", 110, 10, 5, 5);
    assert_ok(megalo_sheet_set(bench->sheet, "mark_layers", "etch"));
    set(bench, "kerf", 1);
    set(bench, "lead_in", 2);
    set(bench, "feed", 600);
    set(bench, "mark_feed", 1200);
    set(bench, "rapid", 6000);
    set(bench, "pierce_time", 3);
    const megalo_plan *plan = make(bench);
    assert_order(plan, "210");
    assert_near(megalo_plan_cut_figure(plan, 0, "length"), 20, 1e-9);
    assert_near(megalo_plan_cost(plan),
                1 + (160 + 2 * PI + 4) / 10 + 2 * 3 + megalo_plan_figure(plan, "travel") / 100,
                1e-9);
}

static void many_marks_need_few_pairs(void **state)
{
    struct bench *bench = *state;
    add_plates(bench->sheet, 250);
    for (int i = 0; i < 250; i++)
        add_line(bench->sheet, "etch", 10, 2 * i + 0.5, 20, 2 * i + 0.5);
    assert_ok(megalo_sheet_set(bench->sheet, "mark_layers", "etch"));
    use_heuristic(bench);
    assert_int_equal(megalo_plan_cut_count(make(bench)), 1000);
    (void)interruptions(bench);
    assert_int_equal(plan_warnings(bench->plan, "limited", "the last mark"), 1);
    assert_true(megalo_problem_pair_count(megalo_plan_problem(bench->plan)) < 3000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        plan_test(breaches_are_fewest_and_then_time_is_least),
        plan_test(a_callers_pair_can_force_a_breach_that_strict_refuses),
        plan_test(a_part_in_a_hole_is_a_void_for_that_hole),
        plan_test(an_unproven_plan_with_breaches_has_an_honest_bound),
        plan_test(callbacks_hold_in_a_plan_with_breaches),
        plan_test(a_route_that_is_not_of_the_plans_jobs_is_refused),
        plan_test(one_part_is_finished_before_the_next),
        plan_test(one_part_at_a_time_holds_on_any_size_of_sheet),
        plan_test(marks_come_first_without_kerf_leads_or_dwell),
        plan_test(many_marks_need_few_pairs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
