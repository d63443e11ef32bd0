/* Equidistants and leads whose lengths are known. Random shapes are in test_plans.py. */
#include "plan_checks.h"

#define add_outline(bench, ...)                                                                    \
    do {                                                                                           \
        const double outline[] = {__VA_ARGS__};                                                    \
        assert_ok(megalo_sheet_add_contour((bench)->sheet, NULL, outline,                          \
                                           sizeof outline / sizeof *outline / 3, true));           \
    } while (0)

static double length_of(const megalo_plan *plan, int contour)
{
    return megalo_plan_cut_figure(plan, cut_of(plan, contour), "length");
}

/* In quarter turns of its arcs, counter-clockwise. */
static double turning_of(const megalo_plan *plan, int contour)
{
    int cut = cut_of(plan, contour);
    double sum = 0;
    for (int i = 0; i < megalo_plan_cut_vertex_count(plan, cut); i++)
        sum += 8 * atan(megalo_plan_cut_vertices(plan, cut)[3 * i + 2]) / PI;
    return sum;
}

static void parts_grow_and_holes_shrink(void **state)
{
    struct bench *bench = *state;
    add_box(bench->sheet, NULL, 0, 0, 60, 40);
    add_box(bench->sheet, NULL, 5, 5, 10, 10);
    assert_ok(megalo_sheet_add_circle(bench->sheet, NULL, 40, 20, 8));
    set(bench, "kerf", 2);
    for (int way = 1; way >= -1; way -= 2) {
        const megalo_plan *plan = make(bench);
        assert_near(length_of(plan, 0), 200 + 2 * PI, 1e-9);
        assert_near(length_of(plan, 1), 32, 1e-9);
        assert_near(length_of(plan, 2), 14 * PI, 1e-9);
        assert_near(turning_of(plan, 0), -4 * way, 1e-9);
        assert_near(turning_of(plan, 2), 4 * way, 1e-9);
        assert_true(megalo_plan_cut_vertex_count(plan, cut_of(plan, 2)) <= 4);
        assert_int_equal(megalo_plan_warning_count(plan), plan_warnings(plan, "negative", ""));
        assert_ok(megalo_plan_set(bench->plan, "direction", "ccw"));
    }
}

static void fillets_up_to_the_kerf_become_corners(void **state)
{
    const double radii[] = {0.3, 1, 1.5}, b = tan(PI / 8);
    for (int i = 0; i < 3; i++) {
        struct bench *bench = fresh_bench(state);
        double r = radii[i];
        add_box(bench->sheet, NULL, -5, -5, 30, 30);
        add_outline(bench, r, 0, 0, 20 - r, 0, b, 20, r, 0, 20, 20, 0, 0, 20, 0, 0, r, b);
        set(bench, "kerf", 2);
        assert_near(length_of(make(bench), 1), 72 - (4 - PI) * fmax(r - 1, 0), 1e-3);
        assert_int_equal(megalo_plan_warning_count(bench->plan),
                         plan_warnings(bench->plan, "negative", ""));
    }
}

static void a_swallowed_hole_is_reported_and_left(void **state)
{
    struct bench *bench = *state;
    add_box(bench->sheet, NULL, 0, 0, 30, 30);
    assert_ok(megalo_sheet_add_circle(bench->sheet, NULL, 8, 9, 1));
    add_box(bench->sheet, NULL, 15, 5, 1.9, 20);
    add_line(bench->sheet, NULL, 16, 10, 16, 12);
    set(bench, "kerf", 2);
    const megalo_plan *plan = make(bench);
    assert_order(plan, "30");
    assert_int_equal(plan_warnings(plan, "swallowed", "the hole at"), 2);
    assert_int_equal(plan_warnings(plan, "swallowed", "the hole at (8, 9)"), 1);
    assert_int_equal(megalo_plan_megalopolis_of(plan, 1), -1);
}

static void a_slot_is_cut_only_if_the_tool_fits(void **state)
{
    struct bench *bench = *state;
    add_outline(bench, 0, 0, 0, 30, 0, 0, 30, 20, 0, 16, 20, 0, 16, 10, 0, 14, 10, 0, 14, 20, 0, 0,
                20, 0);
    set(bench, "kerf", 2);
    assert_near(length_of(make(bench), 0), 98 + 18 + 3 * PI, 1e-3);
    assert_int_equal(megalo_plan_warning_count(bench->plan),
                     plan_warnings(bench->plan, "negative", ""));
    set(bench, "kerf", 4);
    assert_near(length_of(make(bench), 0), 98 + 4 * PI + 2 * PI / 3, 1e-3);
    assert_int_equal(plan_warnings(bench->plan, "swallowed", "contour 0 has a slot"), 1);
}

static void a_neck_splits_a_hole_in_two(void **state)
{
    struct bench *bench = *state;
    add_box(bench->sheet, NULL, -30, -30, 60, 60);
    add_outline(bench, -0.2, 0.5, 0, 0.2, 0.5, -40, 0.2, -0.5, 0, -0.2, -0.5, -40);
    set(bench, "kerf", 2);
    const megalo_plan *plan = make(bench);
    assert_order(plan, "110");
    assert_int_equal(plan_warnings(plan, "swallowed", "neck"), 1);
    assert_int_equal(megalo_plan_contour_of(plan, 1), 1);
    assert_int_equal(megalo_plan_megalopolis_of(plan, 1), 2);
}

static void scrap_behind_a_neck_is_cut_before_its_part(void **state)
{
    struct bench *bench = *state;
    add_outline(bench, 0, 0, 0, 40, 0, 0, 40, 40, 0, 20.5, 40, 0, 20.5, 30, -40, 19.5, 30, 0, 19.5,
                40, 0, 0, 40, 0);
    set(bench, "kerf", 2);
    const megalo_plan *plan = make(bench);
    assert_order(plan, "00");
    assert_near(megalo_plan_cut_figure(plan, 0, "length"), 18 * PI, 0.2);
    assert_near(megalo_plan_cut_figure(plan, 1, "length"), 160 + 2 * PI, 0.2);
}

static void an_overshot_corner_keeps_its_kerf(void **state)
{
    struct bench *bench = *state;
    add_outline(bench, 0, 0, 0, 20.1, 0, 0, 20, -0.1, 0, 20, 20, 0, 0, 20, 0);
    set(bench, "kerf", 2);
    assert_near(length_of(make(bench), 0), 80 + 2 * PI, 1e-6);
}

static void a_figure_of_eight_is_cut_on_its_line(void **state)
{
    struct bench *bench = *state;
    add_outline(bench, 0, 0, 0, 30, 40, 0, 30, 0, 0, 0, 30, 0);
    set(bench, "kerf", 2);
    assert_near(length_of(make(bench), 0), megalo_sheet_contour_length(bench->sheet, 0), 1e-9);
    assert_int_equal(plan_warnings(bench->plan, "no-offset", "contour 0"), 1);
}

static void leads_stay_on_the_stock(void **state)
{
    struct bench *bench = *state;
    const double stock[] = {0, 0, 0, 44, 0, 0, 44, 24, 0, 0, 24, 0};
    assert_ok(megalo_sheet_add_stock(bench->sheet, stock, 4));
    add_box(bench->sheet, NULL, 2, 2, 40, 20);
    set(bench, "lead_in", 10);
    set(bench, "lead_out", 10);
    const megalo_plan *plan = make(bench);
    assert_order(plan, "0");
    assert_true(megalo_plan_cut_figure(plan, 0, "lead_in") > 0.9);
    for (int i = 0; i < megalo_plan_cut_vertex_count(plan, 0); i++) {
        const double *vertex = megalo_plan_cut_vertices(plan, 0) + 3 * i;
        assert_near(box_distance((double[]){0, 0, 44, 24}, vertex[0], vertex[1]), 0, 0);
    }
}

static void a_part_that_fills_its_stock_has_no_lead(void **state)
{
    struct bench *bench = *state;
    const double stock[] = {0, 0, 0, 40.01, 0, 0, 40.01, 20.1, 0, 0, 20.1, 0};
    assert_ok(megalo_sheet_add_stock(bench->sheet, stock, 4));
    add_box(bench->sheet, NULL, 0, 0, 40, 20);
    set(bench, "kerf", 1);
    set(bench, "lead_in", 3);
    assert_near(megalo_plan_figure(make(bench), "lead_length"), 0, 0);
    assert_int_equal(plan_warnings(bench->plan, "short-lead", "no scrap"), 1);
}

static void no_pierce_lies_in_an_overlapping_part(void **state)
{
    struct bench *bench = *state;
    add_box(bench->sheet, NULL, 0, 0, 40, 40);
    add_box(bench->sheet, NULL, 20, 20, 40, 40);
    set(bench, "lead_in", 2);
    int count = megalo_problem_point_count(prepare(bench));
    const double *points = megalo_plan_points(bench->plan);
    for (int p = 1; p < count; p++)
        assert_true(box_distance((double[]){1, 1, 38, 38}, points[2 * p], points[2 * p + 1]) > 0 &&
                    box_distance((double[]){21, 21, 38, 38}, points[2 * p], points[2 * p + 1]) > 0);
}

static void arc_leads_are_tangent_quarter_circles(void **state)
{
    struct bench *bench = *state;
    assert_ok(megalo_sheet_add_circle(bench->sheet, NULL, 0, 0, 20));
    set(bench, "lead_in", 4);
    set(bench, "lead_out", 2);
    assert_ok(megalo_plan_set(bench->plan, "lead_shape", "arc"));
    const megalo_plan *plan = make(bench);
    const double *pierce = megalo_plan_cut_vertices(plan, 0);
    assert_near(hypot(pierce[0], pierce[1]), hypot(24, 4), 1e-9);
    assert_near(pierce[2], tan(PI / 8), 1e-9);
    assert_near(megalo_plan_cut_figure(plan, 0, "lead_out"), PI, 1e-9);
}

static void candidates_follow_the_size_of_a_contour(void **state)
{
    struct bench *bench = *state;
    add_box(bench->sheet, NULL, 0, 0, 100, 100);
    assert_ok(megalo_sheet_add_circle(bench->sheet, NULL, 50, 50, 3));
    megalo_problem *problem = prepare(bench);
    int points[2] = {0, 0};
    for (int p = 1; p < megalo_problem_point_count(problem); p++)
        points[megalo_plan_contour_of(bench->plan, megalo_problem_megalopolis_of(problem, p))]++;
    assert_true(points[1] >= 2 && points[0] >= 3 * points[1]);
    set(bench, "pierce_spacing", 10);
    assert_near(megalo_plan_figure(make(bench), "candidates"), 40 + 2, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        plan_test(parts_grow_and_holes_shrink),
        plan_test(fillets_up_to_the_kerf_become_corners),
        plan_test(a_swallowed_hole_is_reported_and_left),
        plan_test(a_slot_is_cut_only_if_the_tool_fits),
        plan_test(a_neck_splits_a_hole_in_two),
        plan_test(scrap_behind_a_neck_is_cut_before_its_part),
        plan_test(an_overshot_corner_keeps_its_kerf),
        plan_test(a_figure_of_eight_is_cut_on_its_line),
        plan_test(leads_stay_on_the_stock),
        plan_test(a_part_that_fills_its_stock_has_no_lead),
        plan_test(no_pierce_lies_in_an_overlapping_part),
        plan_test(arc_leads_are_tangent_quarter_circles),
        plan_test(candidates_follow_the_size_of_a_contour),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
