/* The plans of the drawings in tests/cases. */
#include "plan_checks.h"

static struct bench *load(void **state, const char *name)
{
    struct bench *bench = *state;
    char path[4096];
    assert_non_null(getenv("MEGALO_CASES"));
    snprintf(path, sizeof path, "%s/%s.dxf", getenv("MEGALO_CASES"), name);
    assert_ok(megalo_sheet_read_dxf(bench->sheet, path));
    return bench;
}

static void rings_are_cut_from_the_smallest_out(void **state)
{
    const megalo_plan *plan = make(load(state, "rings"));
    assert_int_equal(megalo_plan_status(plan), MEGALO_STATUS_OPTIMAL);
    assert_int_equal(megalo_plan_cut_count(plan), 4);
    for (int cut = 1; cut < 4; cut++)
        assert_true(megalo_plan_cut_figure(plan, cut - 1, "length") <
                    megalo_plan_cut_figure(plan, cut, "length"));
}

static void loose_lines_have_their_hole_first(void **state)
{
    struct bench *bench = load(state, "loose-lines");
    const megalo_plan *plan = make(bench);
    assert_int_equal(megalo_plan_cut_count(plan), 2);
    assert_near(megalo_plan_figure(plan, "cut_length"), 400, 1e-9);
    assert_int_equal(megalo_sheet_contour_role(bench->sheet, megalo_plan_cut_contour(plan, 0)),
                     MEGALO_ROLE_HOLE);
}

static void the_square_in_a_notch_is_cut_on_its_outside(void **state)
{
    struct bench *bench = load(state, "notch");
    set(bench, "kerf", 1);
    const megalo_plan *plan = make(bench);
    assert_int_equal(megalo_plan_cut_count(plan), 2);
    for (int contour = 0; contour < 2; contour++)
        assert_true(megalo_plan_cut_figure(plan, cut_of(plan, contour), "length") >
                    megalo_sheet_contour_length(bench->sheet, contour) + 2);
}

static void hatching_goes_to_and_fro(void **state)
{
    const megalo_plan *plan = make(load(state, "hatching"));
    assert_order(plan, "0123456789");
    assert_near(megalo_plan_figure(plan, "travel"), 45, 1e-9);
    assert_near(megalo_plan_figure(plan, "drawn_travel"), 9 * hypot(100, 5), 1e-9);
    assert_near(megalo_plan_figure(plan, "saved_travel"), 9 * hypot(100, 5) - 45, 1e-9);
    for (int cut = 0; cut < 10; cut++) {
        assert_near(megalo_plan_cut_figure(plan, cut, "pierce_x"), cut % 2 ? 100 : 0, 0);
        assert_near(megalo_plan_cut_vertices(plan, cut)[3], cut % 2 ? 0 : 100, 0);
    }
}

static void a_doubled_contour_is_cut_once(void **state)
{
    const megalo_plan *plan = make(load(state, "doubled"));
    assert_order(plan, "0");
    assert_near(megalo_plan_figure(plan, "cut_length"), 200, 1e-9);
    assert_int_equal(plan_warnings(plan, "duplicate", ""), 1);
}

static void a_shared_edge_is_cut_once_and_never_pierced(void **state)
{
    struct bench *bench = load(state, "shared-edge");
    set(bench, "lead_in", 2);
    set(bench, "start_x", 50);
    set(bench, "start_y", 25);
    const megalo_plan *plan = make(bench);
    assert_near(megalo_plan_figure(plan, "cut_length"), 354, 1e-9);
    assert_int_equal(plan_warnings(plan, "shared-edge", ""), 1);
    for (int cut = 0; cut < 2; cut++)
        assert_near(box_distance((double[]){0, 0, 100, 50},
                                 megalo_plan_cut_figure(plan, cut, "pierce_x"),
                                 megalo_plan_cut_figure(plan, cut, "pierce_y")),
                    2, 1e-9);
    set(bench, "kerf", 0.5);
    assert_int_equal(plan_warnings(make(bench), "common-line", "loses 0.25 mm along 50 mm"), 2);
}

static void tight_leads_stay_in_the_scrap(void **state)
{
    struct bench *bench = load(state, "tight-lead");
    set(bench, "lead_in", 5);
    const megalo_plan *plan = make(bench);
    assert_near(megalo_plan_cut_figure(plan, cut_of(plan, 2), "lead_in"), 2, 1e-3);
    assert_int_equal(plan_warnings(plan, "short-lead", "contour 2 at (30, 30)"), 1);
    for (int part = 0; part < 2; part++) {
        const double *pierce = megalo_plan_cut_vertices(plan, cut_of(plan, part));
        assert_near(megalo_plan_cut_figure(plan, cut_of(plan, part), "lead_in"), 5, 1e-9);
        assert_true(box_distance((double[]){10, 10, 40, 40}, pierce[0], pierce[1]) > 4.99);
        assert_true(box_distance((double[]){52, 10, 40, 40}, pierce[0], pierce[1]) > 4.99);
    }
}

static void a_flipped_arc_bulges_the_right_way(void **state)
{
    const megalo_plan *plan = make(load(state, "flipped-arc"));
    assert_order(plan, "0");
    assert_near(megalo_plan_figure(plan, "cut_length"), 51.416, 1e-3);
    for (int i = 0; i < megalo_plan_cut_vertex_count(plan, 0); i++)
        assert_near(megalo_plan_cut_vertices(plan, 0)[3 * i], 25, 5 + 1e-9);
}

static void inches_become_millimetres(void **state)
{
    assert_near(megalo_plan_figure(make(load(state, "inches")), "cut_length"), 203.2, 1e-9);
}

static void the_void_rule_changes_the_order(void **state)
{
    struct bench *bench = load(state, "void-order");
    assert_order(make(bench), "01");
    set(bench, "void_gap", 10);
    assert_order(make(bench), "10");
    assert_int_equal(megalo_plan_breach_count(bench->plan), 0);
    assert_int_equal(megalo_plan_status(bench->plan), MEGALO_STATUS_OPTIMAL);
}

static void an_impossible_void_rule_names_its_breach(void **state)
{
    struct bench *bench = load(state, "void-impossible");
    set(bench, "void_gap", 10);
    const megalo_plan *plan = make(bench);
    assert_order(plan, "01");
    assert_int_equal(megalo_plan_breach_count(plan), 1);
    assert_int_equal(megalo_plan_breach_cut(plan, 0), 1);
    assert_int_equal(megalo_plan_breach_part(plan, 0), 0);
    assert_near(megalo_plan_breach_distance(plan, 0),
                megalo_plan_cut_figure(plan, 1, "pierce_x") - 4, 1e-9);
    assert_int_equal(plan_warnings(plan, "breach", "contour 1 is pierced"), 1);
    assert_near(megalo_plan_cost(plan), megalo_plan_figure(plan, "time"), 0);

    set(bench, "strict", 1);
    assert_int_equal(megalo_plan_status(make(bench)), MEGALO_STATUS_INFEASIBLE);
    assert_int_equal(megalo_plan_cut_count(plan), 0);
    assert_true(isinf(megalo_plan_lower_bound(plan)) && isinf(megalo_plan_gap(plan)));
    assert_non_null(strstr(megalo_plan_message(plan), "contour"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        plan_test(rings_are_cut_from_the_smallest_out),
        plan_test(loose_lines_have_their_hole_first),
        plan_test(the_square_in_a_notch_is_cut_on_its_outside),
        plan_test(hatching_goes_to_and_fro),
        plan_test(a_doubled_contour_is_cut_once),
        plan_test(a_shared_edge_is_cut_once_and_never_pierced),
        plan_test(tight_leads_stay_in_the_scrap),
        plan_test(a_flipped_arc_bulges_the_right_way),
        plan_test(inches_become_millimetres),
        plan_test(the_void_rule_changes_the_order),
        plan_test(an_impossible_void_rule_names_its_breach),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
