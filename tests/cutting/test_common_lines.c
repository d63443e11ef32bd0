/* The routing problem of parts that share edges: its costs, its bound and its conditions. */
#include "plan_checks.h"

#define KERF 1.5

/* Parts of 50 by 30, column by column. */
static void add_grid(struct bench *bench, int columns, int rows, double gap)
{
    for (int i = 0; i < columns * rows; i++) {
        int column = i / rows, row = i % rows;
        add_box(bench->sheet, NULL, 10 + (50 + gap) * column, 10 + (30 + gap) * row, 50, 30);
    }
    set(bench, "kerf", KERF);
}

/* Of the lines between and round parts one kerf apart, with the four outer corners round. */
static double grid_length(int columns, int rows)
{
    return (rows + 1) * columns * (50 + KERF) + (columns + 1) * rows * (30 + KERF) -
           (4 - PI) * KERF;
}

static void a_small_grid_is_proven_with_one_pierce_for_each_part(void **state)
{
    struct bench *bench = *state;
    add_grid(bench, 4, 3, KERF);
    set(bench, "lead_in", 3);
    const megalo_plan *plan = make(bench);
    assert_int_equal(megalo_plan_status(plan), MEGALO_STATUS_OPTIMAL);
    assert_int_equal(megalo_plan_cut_count(plan), 12);
    assert_near(megalo_plan_figure(plan, "cut_length") - megalo_plan_figure(plan, "lead_length"),
                grid_length(4, 3), 1e-6);
    assert_int_equal(megalo_plan_warning_count(plan), 0);
}

/* With a pair of the caller's, the plan's cost is the solver's, and not a sum over its cuts. */
static void each_order_of_neighbours_costs_its_true_time(void **state)
{
    for (int trial = 0; trial < 4 * 12; trial++) {
        struct bench *bench = fresh_bench(state);
        int kind = trial / 12, first = trial % 4, second = (first + 1 + trial % 12 / 4) % 4;
        add_grid(bench, 2, 2, kind % 2 ? KERF : 0);
        add_box(bench->sheet, NULL, 20, 70 + (kind % 2 ? 2 * KERF : 0), 70, 20);
        set(bench, "lead_in", 2);
        set(bench, "tabs", kind >= 2);
        double best = megalo_plan_cost(make(bench));
        megalo_problem *problem = prepare(bench);
        assert_ok(megalo_problem_add_pair(problem, first, second));
        assert_ok(megalo_plan_solve(bench->plan, bench->options));
        assert_int_equal(megalo_plan_status(bench->plan), MEGALO_STATUS_OPTIMAL);
        assert_true(cut_of(bench->plan, first) < cut_of(bench->plan, second));
        assert_near(megalo_plan_cost(bench->plan), megalo_plan_figure(bench->plan, "time"), 1e-6);
        assert_true(megalo_plan_cost(bench->plan) >= best - 1e-9);
    }
}

static void a_part_cannot_follow_all_that_surround_it(void **state)
{
    struct bench *bench = *state;
    add_grid(bench, 3, 3, KERF);
    megalo_problem *problem = prepare(bench);
    for (int side = 1; side < 8; side += 2) {
        assert_ok(megalo_problem_add_pair(problem, side, 4));
        assert_ok(megalo_plan_solve(bench->plan, bench->options));
        assert_int_equal(megalo_plan_status(bench->plan),
                         side < 7 ? MEGALO_STATUS_OPTIMAL : MEGALO_STATUS_INFEASIBLE);
    }
}

/* Four parts touch round a pocket of scrap, in which a fifth lies by itself. */
static void what_lies_between_parts_comes_before_the_last_of_them(void **state)
{
    struct bench *bench = *state;
    add_box(bench->sheet, NULL, 10, 10, 60, 20);
    add_box(bench->sheet, NULL, 70, 10, 20, 60);
    add_box(bench->sheet, NULL, 30, 70, 60, 20);
    add_box(bench->sheet, NULL, 10, 30, 20, 60);
    add_box(bench->sheet, NULL, 45, 45, 10, 10);
    megalo_problem *problem = prepare(bench);
    for (int part = 0; part < 4; part++) {
        assert_ok(megalo_problem_add_pair(problem, part, 4));
        assert_ok(megalo_plan_solve(bench->plan, bench->options));
        assert_int_equal(megalo_plan_status(bench->plan),
                         part < 3 ? MEGALO_STATUS_OPTIMAL : MEGALO_STATUS_INFEASIBLE);
    }
}

/* Far holes make the sheet large, so that pairs fix who cuts each edge. They cost at least their
 * own cuts. */
static void the_bound_holds_for_the_orders_that_pairs_rule_out(void **state)
{
    enum { DISCS = 160 };
    struct bench *bench = *state;
    add_grid(bench, 3, 3, 0);
    set(bench, "rapid", 1e9);
    double best = megalo_plan_cost(make(bench));
    for (int i = 0; i < DISCS; i++)
        assert_ok(megalo_sheet_add_circle(bench->sheet, NULL, 300 + 10 * i, 20, 2));
    use_heuristic(bench);
    const megalo_plan *plan = make(bench);
    double disc = 0.5 + 60 * PI * (4 + KERF) / 2000;
    assert_int_equal(megalo_plan_status(plan), MEGALO_STATUS_FEASIBLE);
    assert_int_equal(plan_warnings(plan, "limited", "cuts that meet"), 1);
    assert_true(megalo_plan_lower_bound(plan) <= best + DISCS * disc + 1e-6);
    assert_true(megalo_plan_lower_bound(plan) >= best + DISCS * disc - 0.5);
}

static void a_large_grid_shares_its_edges_even_with_no_time(void **state)
{
    struct bench *bench = *state;
    add_grid(bench, 30, 20, KERF);
    use_heuristic(bench);
    assert_ok(megalo_options_set(bench->options, "time_limit", "0"));
    const megalo_plan *plan = make(bench);
    assert_int_equal(megalo_plan_cut_count(plan), 600);
    assert_near(megalo_plan_figure(plan, "cut_length"), grid_length(30, 20), 1e-5);
    assert_int_equal(plan_warnings(plan, "loose", ""), 0);
}

static void a_hole_that_a_part_fills_needs_no_cut(void **state)
{
    struct bench *bench = *state;
    add_box(bench->sheet, NULL, 10, 10, 60, 60);
    assert_ok(megalo_sheet_add_circle(bench->sheet, NULL, 40, 40, 20));
    assert_ok(megalo_sheet_add_circle(bench->sheet, NULL, 40, 40, 20 - KERF));
    set(bench, "kerf", KERF);
    const megalo_plan *plan = make(bench);
    assert_order(plan, "20");
    assert_int_equal(megalo_plan_megalopolis_of(plan, 1), -1);
    assert_int_equal(plan_warnings(plan, "common-line", "contour 1 needs no cut"), 1);
}

/* A star drawn in one closed line frees its middle before it is through, wherever it starts. */
static void a_cut_that_no_order_holds_is_damage(void **state)
{
    struct bench *bench = *state;
    double star[3 * 5] = {0};
    for (int i = 0; i < 5; i++) {
        star[3 * i] = 50 + 40 * cos(0.8 * PI * i);
        star[3 * i + 1] = 50 + 40 * sin(0.8 * PI * i);
    }
    assert_ok(megalo_sheet_add_contour(bench->sheet, NULL, star, 5, true));
    assert_int_equal(plan_warnings(make(bench), "loose", "no order holds it"), 1);
}

/* Enough of them for the search to go by bands, which must miss no neighbour. */
static void each_close_pair_in_a_pile_is_found(void **state)
{
    enum { RINGS = 300 };
    for (int round = 0; round < 2; round++) {
        struct bench *bench = fresh_bench(state);
        for (int i = 0; i < RINGS; i++) {
            /* Rings 1 and 2 have scrap between them, as have 3 and 4, and so on. */
            double size = 10 * (RINGS - i) + (i % 30 == 2 ? 9 : 0);
            const double diamond[] = {size, 0, 0, 0, size, 0, -size, 0, 0, 0, -size, 0};
            assert_ok(round ? megalo_sheet_add_circle(bench->sheet, NULL, 0, 0, size)
                            : megalo_sheet_add_contour(bench->sheet, NULL, diamond, 4, true));
        }
        set(bench, "kerf", 2);
        use_heuristic(bench);
        const megalo_plan *plan = make(bench);
        assert_int_equal(plan_warnings(plan, "gouge", "closer than the kerf"), RINGS / 30);
        for (int cut = 0; cut < RINGS; cut++)
            assert_int_equal(megalo_plan_cut_contour(plan, cut), RINGS - 1 - cut);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        plan_test(a_small_grid_is_proven_with_one_pierce_for_each_part),
        plan_test(each_order_of_neighbours_costs_its_true_time),
        plan_test(a_part_cannot_follow_all_that_surround_it),
        plan_test(what_lies_between_parts_comes_before_the_last_of_them),
        plan_test(the_bound_holds_for_the_orders_that_pairs_rule_out),
        plan_test(a_large_grid_shares_its_edges_even_with_no_time),
        plan_test(a_hole_that_a_part_fills_needs_no_cut),
        plan_test(a_cut_that_no_order_holds_is_damage),
        plan_test(each_close_pair_in_a_pile_is_found),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
