/* Profiles, and the settings that they hold. */
#include "cutting/plan_checks.h"

static megalo_error read_text(struct bench *bench, const char *text)
{
    return megalo_plan_read_machine_memory(bench->plan, text, strlen(text));
}

static const char *gcode_of(struct bench *bench)
{
    const char *text;
    assert_ok(megalo_plan_gcode(bench->plan, &text));
    return text;
}

static void add_disc_and_mark(struct bench *bench)
{
    const double line[] = {28, 30, 0, 32, 30, 0};
    assert_ok(megalo_sheet_set(bench->sheet, "mark_layers", "etch"));
    assert_ok(megalo_sheet_add_circle(bench->sheet, NULL, 30, 30, 10));
    assert_ok(megalo_sheet_add_contour(bench->sheet, "etch", line, 2, false));
}

static void a_profile_is_read_as_people_type_it(void **state)
{
    struct bench *bench = *state;
    assert_ok(read_text(bench, "\xEF\xBB\xBF# Ours\r\n; too\r\n\r\n"
                               "Version=1\r\n"
                               "\tKerf\xC2\xA0= 1.25  # measured\r\n"
                               "--lead-shape = \"ARC\"\r\n"
                               "return = Yes\r\n"
                               "start = 3, -4\r\n"
                               "torch on = #1 = 2  # a parameter\r\n"
                               "torch_on = M3 ; on\r\n"
                               "omit = G4\r\nomit = F\r\n"
                               "torch_off ="));
    const megalo_plan *plan = bench->plan;
    assert_true(megalo_plan_number(plan, "kerf") == 1.25);
    assert_true(megalo_plan_number(plan, "return") == 1);
    assert_true(megalo_plan_number(plan, "start_y") == -4);
    assert_true(megalo_plan_number(plan, "lead_in") == 0); /* As it was set before. */
    assert_string_equal(megalo_plan_text(plan, "lead_shape"), "arc");
    assert_string_equal(megalo_plan_text(plan, "torch_on"), "#1 = 2\nM3 ; on");
    assert_string_equal(megalo_plan_text(plan, "omit"), "G4,F");
    assert_string_equal(megalo_plan_text(plan, "torch_off"), "");
}

static void a_bad_profile_names_its_line_and_changes_nothing(void **state)
{
    static const char *const faults[][2] = {
        {"kerf 1", "expected \"name = value\""},
        {"kerv = 1", "no setting \"kerv\""},
        {"kerf = 1,5", "with a point"},
        {"kerf = 1.5 mm", "not \"1.5 mm\""},
        {"kerf =", "kerf takes a number"},
        {"feed = 2", "already set on line 1"},
        {"version = 2", "version 1, not \"2\""},
        {"mark_layers = etch", "belongs to the drawing"},
        {"torch_on = M3 S{powr}", "{powr} is neither"},
        {"torch_on = M3\x01", "control code 1"},
        {"process = layer a: speed=3", "not \"speed\""},
        {"process = layer a: passes=0", "from 1 to 100"},
        {"process = layer a:", "layer LIST"},
        {"torch_on = (\xD0\x9C) \xD0\x9C"
         "3",
         "ASCII"},
        {"process = colour bluish: power=1", "no colour"},
        {"origin = 1", "corner or X,Y"},
        {"start = 1", "X,Y"},
    };
    struct bench *bench = *state;
    for (size_t i = 0; i < sizeof faults / sizeof faults[0]; i++) {
        char text[200];
        (void)snprintf(text, sizeof text, "feed = 1\nheader = G54\n%s\n", faults[i][0]);
        assert_int_equal(read_text(bench, text), MEGALO_ERROR_FORMAT);
        assert_memory_equal(megalo_plan_message(bench->plan), "line 3: ", 8);
        assert_non_null(strstr(megalo_plan_message(bench->plan), faults[i][1]));
        assert_false(megalo_plan_is_set(bench->plan, "feed"));
        assert_string_equal(megalo_plan_text(bench->plan, "header"), "");
    }
    assert_int_equal(megalo_plan_read_machine(bench->plan, "absent"), MEGALO_ERROR_IO);
    assert_int_equal(megalo_plan_read_machine(bench->plan, NULL), MEGALO_ERROR_ARGUMENT);
    assert_int_equal(megalo_plan_read_machine_memory(bench->plan, NULL, 1), MEGALO_ERROR_ARGUMENT);
    assert_int_equal(read_text(bench, "# Nothing.\n"), MEGALO_ERROR_FORMAT);
    assert_null(megalo_machine_profile(NULL));

    size_t size = (1 << 20) + 1;
    char *blank = malloc(size);
    assert_non_null(blank);
    memset(blank, '\n', size);
    assert_int_equal(megalo_plan_read_machine_memory(bench->plan, blank, size), MEGALO_ERROR_LIMIT);
    free(blank);
}

static void placeholders_are_filled_in_the_units_of_the_gcode(void **state)
{
    struct bench *bench = *state;
    add_disc_and_mark(bench);
    assert_ok(read_text(bench, "gcode_units = inch\nfeed = 254\nmark_feed = 508\n"
                               "torch_on = ({feed} {power} {pierce_time} {-12.7 mm})\n"
                               "mark_on = ({feed} {power} {pierce_time})\n"
                               "footer = ({feed})"));
    assert_int_equal(plan_warnings(make(bench), "ignored", ""), 0);
    assert_non_null(strstr(gcode_of(bench), "\n(10.000000 1000 0.5 -0.500000)\n"));
    assert_non_null(strstr(gcode_of(bench), "\n(20.000000 100 0)\n"));
    assert_non_null(strstr(gcode_of(bench), "\n(10.000000)\nM2\n"));

    assert_ok(megalo_plan_set(bench->plan, "header", "({{other}} {header} {)"));
    assert_memory_equal(gcode_of(bench), "({{other}} {header} {)\n", 23);
    assert_int_equal(plan_warnings(bench->plan, "ignored", "{other} in header"), 1);
}

static void warnings_follow_the_settings(void **state)
{
    struct bench *bench = *state;
    megalo_plan *plan = bench->plan;
    add_disc_and_mark(bench);
    int32_t usual = megalo_plan_warning_count(make(bench));
    set(bench, "power", 400);
    assert_non_null(strstr(gcode_of(bench), "\nM3 S400\n"));
    assert_int_equal(megalo_plan_warning_count(plan), usual);

    assert_ok(megalo_plan_set(plan, "torch_on", "M3"));
    assert_string_equal(megalo_plan_warning_kind(plan, usual), "mark-fires");
    assert_true(megalo_plan_warning_is_damage(plan, usual));
    assert_int_equal(plan_warnings(plan, "ignored", "no {power}"), 1);
    assert_false(megalo_plan_warning_is_damage(plan, usual + 1));
    assert_false(megalo_plan_warning_fails(plan, usual));

    const char *text;
    assert_ok(megalo_plan_set(plan, "fail_on", "damage"));
    assert_int_equal(megalo_plan_gcode(plan, &text), MEGALO_ERROR_STATE);
    assert_non_null(strstr(megalo_plan_message(plan), "mark-fires"));
    assert_ok(megalo_plan_svg(plan, &text));

    assert_ok(megalo_plan_unset(plan, "torch_on"));
    assert_string_equal(megalo_plan_text(plan, "torch_on"), "M3 S1000");
    assert_int_equal(megalo_plan_warning_count(plan), usual);
    assert_ok(megalo_plan_gcode(plan, &text));
    assert_int_equal(megalo_plan_unset(plan, "absent"), MEGALO_ERROR_ARGUMENT);
}

static void a_change_after_preparing_warns(void **state)
{
    struct bench *bench = *state;
    add_disc_and_mark(bench);
    (void)prepare(bench);
    set(bench, "kerf", 1.5);
    assert_ok(megalo_plan_set(bench->plan, "origin", "corner"));
    assert_int_equal(plan_warnings(bench->plan, "stale", ""), 2);
    assert_ok(megalo_plan_solve(bench->plan, bench->options));
    assert_int_equal(plan_warnings(bench->plan, "stale", "kerf is now 1.5"), 1);
    assert_non_null(strstr(gcode_of(bench), "kerf 0 mm"));
    set(bench, "kerf", 0);
    assert_int_equal(plan_warnings(bench->plan, "stale", "kerf"), 0);
    assert_int_equal(plan_warnings(make(bench), "stale", ""), 0);
}

/* Fails one allocation, the one after `left` others. */
static void *allocate_until(void *user, size_t size)
{
    int *left = user;
    return (*left)-- == 0 ? NULL : malloc(size);
}

static void release(void *user, void *block, size_t size)
{
    (void)user;
    (void)size;
    free(block);
}

static megalo_error plan_with_every_rule(megalo_plan *plan, struct bench *bench, const char **text)
{
    static const char rules[] = "rigidity = 0.9\nlift_time = 1\nacceleration = 500\nvoid_gap = 9\n"
                                "origin = corner\nprocess = layer *: passes=2\n"
                                "pierce_spacing = 40\nfooter = M30";
    megalo_error error = megalo_plan_read_machine(plan, "plasma");
    error = error ? error : megalo_plan_read_machine_memory(plan, rules, sizeof rules - 1);
    error = error ? error : megalo_plan_make(plan, bench->sheet, bench->options);
    error = error ? error : megalo_plan_set_number(plan, "kerf", 1);
    return error ? error : megalo_plan_gcode(plan, text);
}

static void each_allocation_may_fail(void **state)
{
    struct bench *bench = *state;
    add_disc_and_mark(bench);
    assert_ok(megalo_sheet_add_circle(bench->sheet, NULL, 56, 30, 10));
    assert_ok(megalo_sheet_prepare(bench->sheet));
    const char *expected = "", *text = "";
    assert_ok(megalo_plan_unset(bench->plan, "lead_in"));
    assert_ok(megalo_plan_unset(bench->plan, "lead_out"));
    assert_ok(plan_with_every_rule(bench->plan, bench, &expected));

    int left = -1, failures = 0;
    for (int fault = 0; left < 0; fault++) {
        left = INT32_MAX;
        megalo_allocator *allocator = megalo_allocator_new(allocate_until, release, &left);
        left = fault;
        megalo_plan *plan = megalo_plan_new(allocator);
        megalo_error error = plan ? plan_with_every_rule(plan, bench, &text) : MEGALO_ERROR_MEMORY;
        failures += error != MEGALO_OK;
        if (error)
            assert_int_equal(error, MEGALO_ERROR_MEMORY);
        else
            assert_string_equal(text, expected);
        megalo_plan_free(plan);
        megalo_allocator_free(allocator);
    }
    assert_true(failures > 50);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        plan_test(a_profile_is_read_as_people_type_it),
        plan_test(a_bad_profile_names_its_line_and_changes_nothing),
        plan_test(placeholders_are_filled_in_the_units_of_the_gcode),
        plan_test(warnings_follow_the_settings),
        plan_test(a_change_after_preparing_warns),
        plan_test(each_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
