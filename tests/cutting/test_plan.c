/* The handle: settings, misuse, limits, failed allocations and output. */
#include "plan_checks.h"

static void settings_keep_their_values_and_refuse_bad_ones(void **state)
{
    static const char *const bad[][2] = {{"kerf", "-1"},
                                         {"kerf", "1,5"},
                                         {"kerf", ""},
                                         {"feed", "0"},
                                         {"kerf", NULL},
                                         {"strict", "2"},
                                         {"strict", "0.5"},
                                         {"direction", "left"},
                                         {NULL, "1"},
                                         {"speed", "1"},
                                         {"rapid", "1e999"},
                                         {"mark_feed", "5e-324"},
                                         {"acceleration", "1e-300"}};
    megalo_plan *plan = ((struct bench *)*state)->plan;
    assert_ok(megalo_plan_set(plan, "kerf", "1.5"));
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        assert_int_equal(megalo_plan_set(plan, bad[i][0], bad[i][1]), MEGALO_ERROR_ARGUMENT);
        assert_non_null(strstr(megalo_plan_message(plan), bad[i][0] ? bad[i][0] : "no setting"));
    }
    assert_int_equal(megalo_plan_set_number(plan, "kerf", NAN), MEGALO_ERROR_ARGUMENT);
    assert_int_equal(megalo_plan_set_number(plan, "header", 0), MEGALO_ERROR_ARGUMENT);
    assert_int_equal(megalo_plan_set_number(plan, "speed", 0), MEGALO_ERROR_ARGUMENT);
    assert_near(megalo_plan_number(plan, "kerf"), 1.5, 0);
    assert_string_equal(megalo_plan_text(plan, "direction"), "cw");
    assert_string_equal(megalo_plan_text(plan, "torch_off"), "M5");

    int count = 0;
    for (const char *name; (name = megalo_plan_setting_name(count)) != NULL; count++) {
        const char *text = megalo_plan_text(plan, name);
        assert_int_equal(text != NULL, isnan(megalo_plan_number(plan, name)) != 0);
        assert_ok(text ? megalo_plan_set(plan, name, text)
                       : megalo_plan_set_number(plan, name, megalo_plan_number(plan, name)));
        assert_non_null(megalo_plan_setting_help(count));
    }
    assert_null(megalo_plan_setting_help(count));
}

static void assert_empty(const megalo_plan *plan)
{
    assert_int_equal(megalo_plan_status(plan), MEGALO_STATUS_UNKNOWN);
    assert_false(isfinite(megalo_plan_cost(plan)) || isfinite(megalo_plan_gap(plan)));
    assert_true(isnan(megalo_plan_figure(plan, "travel")));
    assert_int_equal(megalo_plan_cut_count(plan) + megalo_plan_breach_count(plan), 0);
    assert_int_equal(megalo_plan_cut_contour(plan, 0), -1);
    assert_int_equal(megalo_plan_cut_vertex_count(plan, 0), 0);
    assert_null(megalo_plan_cut_vertices(plan, 0));
    assert_true(isnan(megalo_plan_cut_figure(plan, 0, "length")));
    assert_int_equal(megalo_plan_breach_cut(plan, 0), -1);
    assert_int_equal(megalo_plan_contour_of(plan, 0), -1);
    assert_int_equal(megalo_plan_megalopolis_of(plan, 0), -1);
    assert_null(megalo_plan_points(plan));
    assert_null(megalo_plan_warning_kind(plan, 0));
    assert_true(isnan(megalo_plan_warning_x(plan, -1)));
}

static void misuse_gives_errors(void **state)
{
    struct bench *bench = *state;
    megalo_plan *plan = bench->plan;
    const char *text = "";
    assert_empty(NULL);
    assert_empty(plan);
    assert_null(megalo_plan_problem(plan));
    assert_int_equal(megalo_plan_make(NULL, bench->sheet, NULL), MEGALO_ERROR_ARGUMENT);
    assert_int_equal(megalo_plan_set(NULL, "kerf", "1"), MEGALO_ERROR_ARGUMENT);
    assert_int_equal(megalo_plan_set_number(NULL, "kerf", 1), MEGALO_ERROR_ARGUMENT);
    assert_int_equal(megalo_plan_write_svg(NULL, "x"), MEGALO_ERROR_ARGUMENT);
    assert_int_equal(megalo_plan_svg(NULL, &text), MEGALO_ERROR_ARGUMENT);
    assert_null(text);
    assert_int_equal(megalo_plan_prepare(plan, NULL, NULL), MEGALO_ERROR_ARGUMENT);
    assert_int_equal(megalo_plan_solve(plan, NULL), MEGALO_ERROR_STATE);
    assert_int_equal(megalo_plan_gcode(plan, &text), MEGALO_ERROR_STATE);
    assert_ok(megalo_sheet_prepare(bench->sheet));
    assert_int_equal(megalo_plan_make(plan, bench->sheet, NULL), MEGALO_ERROR_STATE);
    assert_non_null(strstr(megalo_plan_message(plan), "nothing to cut"));
    add_box(bench->sheet, NULL, 0, 0, 5, 5);
    assert_int_equal(megalo_plan_make(plan, bench->sheet, NULL), MEGALO_ERROR_STATE);

    assert_order(make(bench), "0");
    assert_string_equal(megalo_plan_message(plan), "");
    assert_int_equal(megalo_plan_gcode(plan, NULL), MEGALO_ERROR_ARGUMENT);
    assert_int_equal(megalo_plan_write_gcode(plan, NULL), MEGALO_ERROR_ARGUMENT);
    assert_int_equal(megalo_plan_write_gcode(plan, "no/such/folder.nc"), MEGALO_ERROR_IO);
    for (int i = 0; megalo_plan_figure_name(i); i++)
        assert_true(isfinite(megalo_plan_figure(plan, megalo_plan_figure_name(i))));
    assert_true(megalo_plan_figure(plan, "threads") == 1 && isnan(megalo_plan_figure(plan, "x")));
}

static void a_plan_outlives_its_sheet_and_later_settings(void **state)
{
    struct bench *bench = *state;
    add_box(bench->sheet, "outer", 0, 0, 5, 5);
    prepare(bench);
    megalo_sheet_free(bench->sheet);
    bench->sheet = NULL;
    set(bench, "lead_in", 3);
    assert_ok(megalo_plan_solve(bench->plan, NULL));
    assert_near(megalo_plan_figure(bench->plan, "cut_length"), 20, 1e-9);
    const char *svg;
    assert_ok(megalo_plan_svg(bench->plan, &svg));
    assert_non_null(strstr(svg, "layer outer</title>"));
}

static int stop_at_once(void *user, const megalo_solution *so_far)
{
    ++*(int *)user;
    return megalo_solution_route(so_far) == NULL;
}

static void preparing_can_be_cancelled(void **state)
{
    struct bench *bench = *state;
    int calls = 0;
    add_plates(bench->sheet, 100);
    assert_ok(megalo_options_set_progress(bench->options, stop_at_once, &calls));
    assert_empty(make(bench));
    assert_int_equal(megalo_plan_stop(bench->plan), MEGALO_STOP_CANCELLED);
    assert_int_equal(calls, 1);

    megalo_cancel *cancel = megalo_cancel_new(NULL);
    assert_ok(megalo_options_set_progress(bench->options, NULL, NULL));
    assert_ok(megalo_options_set_cancel(bench->options, cancel));
    assert_non_null(prepare(bench));
    megalo_cancel_request(cancel);
    assert_ok(megalo_plan_solve(bench->plan, bench->options));
    assert_int_equal(megalo_plan_stop(bench->plan), MEGALO_STOP_CANCELLED);
    assert_int_equal(megalo_plan_cut_count(bench->plan), 300);
    assert_empty(make(bench));
    megalo_cancel_free(cancel);
}

static void limits_still_leave_a_plan(void **state)
{
    struct bench *bench = *state;
    add_plates(bench->sheet, 100);
    set(bench, "void_gap", 10);
    assert_ok(megalo_options_set(bench->options, "time_limit", "0"));
    assert_int_equal(megalo_plan_cut_count(make(bench)), 300);
    assert_int_equal(megalo_plan_stop(bench->plan), MEGALO_STOP_TIME);
    assert_int_equal(plan_warnings(bench->plan, "limited", "time limit"), 1);

    assert_ok(megalo_options_set(bench->options, "time_limit", "inf"));
    assert_ok(megalo_options_set(bench->options, "memory_limit", "20K"));
    assert_ok(megalo_plan_solve(bench->plan, bench->options));
    assert_int_equal(megalo_plan_stop(bench->plan), MEGALO_STOP_MEMORY);
    assert_int_equal(megalo_plan_status(bench->plan), MEGALO_STATUS_FEASIBLE);
    assert_int_equal(megalo_plan_cut_count(bench->plan), 300);
    assert_empty(make(bench));
    assert_int_equal(megalo_plan_stop(bench->plan), MEGALO_STOP_MEMORY);
}

/* Each limit is a little higher than the last, so that each stage in turn is the one to meet it. */
static void every_memory_limit_stops_without_an_error(void **state)
{
    struct bench *bench = *state;
    add_plates(bench->sheet, 4);
    assert_ok(megalo_options_set(bench->options, "work_limit", "0"));
    for (int with_rules = 0; with_rules < 2; with_rules++) {
        set(bench, "void_gap", 10 * with_rules);
        set(bench, "rigidity", 0.5 * with_rules);
        set(bench, "lift_time", 2 * with_rules);
        for (int limit = 256;; limit += 256) {
            assert_ok(megalo_options_set_number(bench->options, "memory_limit", limit));
            if (megalo_plan_cut_count(make(bench)) > 0)
                break;
            assert_int_equal(megalo_plan_stop(bench->plan), MEGALO_STOP_MEMORY);
        }
    }
}

struct ledger {
    int countdown, held;
};

static void *allocate(void *user, size_t size)
{
    struct ledger *ledger = user;
    void *block = --ledger->countdown == 0 ? NULL : malloc(size);
    ledger->held += block != NULL;
    return block;
}

static void release(void *user, void *block, size_t size)
{
    (void)size;
    ((struct ledger *)user)->held--;
    free(block);
}

static megalo_error make_and_write(megalo_plan *plan, const struct bench *bench)
{
    const char *text;
    megalo_error error = megalo_plan_set(plan, "void_gap", "70");
    error = error ? error : megalo_plan_set(plan, "header", "G54");
    error = error ? error : megalo_plan_make(plan, bench->sheet, bench->options);
    error = error ? error : megalo_plan_gcode(plan, &text);
    return error ? error : megalo_plan_svg(plan, &text);
}

static void each_allocation_may_fail(void **state)
{
    const double slotted[] = {50,   0, 0, 70, 0, 0, 70, 9, 0, 60.1, 9, 0,
                              60.1, 4, 0, 60, 4, 0, 60, 9, 0, 50,   9, 0};
    struct bench *bench = *state;
    add_plates(bench->sheet, 1);
    assert_ok(megalo_sheet_add_contour(bench->sheet, NULL, slotted, 8, true));
    assert_ok(megalo_sheet_prepare(bench->sheet));
    struct ledger ledger = {0, 0};
    megalo_allocator *allocator = megalo_allocator_new(allocate, release, &ledger);
    for (int nth = 1; ledger.countdown <= 0; nth++) {
        ledger.countdown = nth;
        megalo_plan *plan = megalo_plan_new(allocator);
        megalo_error error = plan ? make_and_write(plan, bench) : MEGALO_OK;
        if (error) {
            assert_int_equal(error, MEGALO_ERROR_MEMORY);
            assert_ok(make_and_write(plan, bench));
        }
        assert_int_equal(megalo_plan_breach_count(plan), plan != NULL);
        assert_int_equal(plan_warnings(plan, "swallowed", ""), plan != NULL);
        megalo_plan_free(plan);
        assert_int_equal(ledger.held, 1);
    }
    megalo_allocator_free(allocator);
}

static const char *gcode_of(struct bench *bench)
{
    static const char *text;
    assert_ok(megalo_plan_gcode(bench->plan, &text));
    return text;
}

static void gcode_is_as_documented(void **state)
{
    struct bench *bench = *state;
    const double path[] = {25.4, 0, 0, 50.8, 0, 1, 50.8, 25.4, 0};
    assert_ok(megalo_sheet_add_contour(bench->sheet, "a(b)!\xD0\x96", path, 3, false));
    make(bench);
    assert_string_equal(strchr(gcode_of(bench), '\n') + 1,
                        "G21 G90 G17 G40 G94\nG91.1\n"
                        "(cut 1: contour 0, open path, layer a\\u0028b\\u0029\\u0021\\u0416)\n"
                        "G0 X25.4000 Y0.0000\nM3 S1000\nG1 F2000.0000\nG4 P0.500\n"
                        "G1 X50.8000 Y0.0000\n"
                        "G3 X50.8000 Y25.4000 I0.0000 J12.7000\nM5\nM2\n");
    assert_ok(megalo_plan_set(bench->plan, "gcode_units", "inch"));
    assert_ok(megalo_plan_set(bench->plan, "torch_on", "G0 Z0.1\nM3"));
    assert_ok(megalo_plan_set(bench->plan, "footer", "M9 (not M2) ; nor M30\n"));
    assert_non_null(strstr(gcode_of(bench), "G20 "));
    assert_non_null(strstr(gcode_of(bench), "G0 X1.000000 Y0.000000\nG0 Z0.1\nM3\nG1 F78.74"));
    assert_non_null(strstr(gcode_of(bench), "M30\nM2\n"));
    assert_ok(megalo_plan_set(bench->plan, "footer", "M9 (100%)\n%"));
    assert_non_null(strstr(gcode_of(bench), "M5\nM9 (100%)\nM2\n%\n"));
    assert_ok(megalo_plan_set(bench->plan, "footer", "m30"));
    assert_null(strstr(gcode_of(bench), "M2"));
    set(bench, "pierce_time", 0);
    make(bench);
    assert_non_null(strstr(gcode_of(bench), "M3\nG1 X2.000000 Y0.000000 F78.74"));
}

static void arcs_that_a_controller_would_misread_become_lines(void **state)
{
    struct bench *bench = *state;
    const double flat[] = {0, 0, 1e-3, 1000, 0, 0}, tiny[] = {0, 9, 0, 5, 9, 1e-4, 5.1, 9.1, 0};
    assert_ok(megalo_sheet_add_contour(bench->sheet, NULL, flat, 2, false));
    assert_ok(megalo_sheet_add_contour(bench->sheet, NULL, tiny, 3, false));
    make(bench);
    assert_null(strstr(gcode_of(bench), " I"));
    assert_non_null(strstr(gcode_of(bench), "Y-0.49"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        plan_test(settings_keep_their_values_and_refuse_bad_ones),
        plan_test(misuse_gives_errors),
        plan_test(a_plan_outlives_its_sheet_and_later_settings),
        plan_test(preparing_can_be_cancelled),
        plan_test(limits_still_leave_a_plan),
        plan_test(every_memory_limit_stops_without_an_error),
        plan_test(each_allocation_may_fail),
        plan_test(gcode_is_as_documented),
        plan_test(arcs_that_a_controller_would_misread_become_lines),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
