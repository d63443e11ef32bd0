/* All that is read, written or said is the same in the locale of in-comma-locale as in "C". */
#include "support/testing.h"

#include "base/buffer.h"
#include "command/process.h"

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>

struct path {
    char text[1024];
};

static struct path seed(const char *name)
{
    struct path path;
    snprintf(path.text, sizeof path.text, "%s/fuzz/seeds/%s", getenv("MEGALO_TESTS"), name);
    return path;
}

/* `sample` shows that the transcript has fractions in it. */
static void compare_locales(void (*transcribe)(struct buffer *), const char *sample)
{
    struct memory memory;
    mlo_memory_init(&memory, NULL);
    struct buffer plain = buffer_on(&memory), turkish = buffer_on(&memory);
    assert_non_null(setlocale(LC_ALL, "C"));
    transcribe(&plain);
    assert_non_null(setlocale(LC_ALL, ""));
    assert_string_equal(localeconv()->decimal_point, ",");
    transcribe(&turkish);
    assert_contains(buffer_string(&plain), sample);
    assert_string_equal(buffer_string(&turkish), buffer_string(&plain));
    mlo_buffer_release(&plain);
    mlo_buffer_release(&turkish);
}

static void transcribe_problem(struct buffer *out)
{
    put_file("problem", "type: atsp\ndimension: 3\nedge_weight_type: explicit\n"
                        "edge_weight_section\n0 1.25 9\n9 0 2.5e0\n0.125 9 0\n");
    megalo_instance *instance = megalo_instance_new(NULL);
    assert_ok(megalo_instance_read(instance, "problem"));
    megalo_problem *problem = megalo_instance_problem(instance);
    megalo_options *options = options_of("method=full time_limit=1000.5 memory_limit=0.5G");
    assert_true(megalo_options_number(options, "time_limit") == 1000.5);
    assert_int_equal(megalo_options_set(options, "time_limit", "1,5"), MEGALO_ERROR_ARGUMENT);
    assert_int_equal(megalo_options_set_number(options, "threads", 1.5), MEGALO_ERROR_ARGUMENT);
    mlo_buffer_add_string(out, megalo_options_message(options));

    megalo_solution *solution = solved(problem, options);
    assert_ok(megalo_instance_write_tour(instance, megalo_solution_route(solution), "tour"));
    mlo_buffer_add_string(out, get_file("tour").text);
    megalo_solution_free(solution);
    solution = solved(problem, options_of("memory_limit=1.5K"));
    mlo_buffer_add_string(out, megalo_solution_message(solution));
    megalo_solution_free(solution);
    assert_int_equal(megalo_problem_add_job(problem, 1, 1, -0.5), MEGALO_ERROR_COST);
    mlo_buffer_add_string(out, megalo_problem_message(problem));
    megalo_instance_free(instance);
}

static void problems_and_tours_ignore_the_locale(void **state)
{
    (void)state;
    compare_locales(transcribe_problem, "3.875");
}

static void transcribe_drawing(struct buffer *out, const char *name)
{
    megalo_sheet *sheet = megalo_sheet_new(NULL);
    megalo_plan *plan = megalo_plan_new(NULL);
    megalo_options *options = options_of("method=heuristic threads=1 work_limit=1e5");
    const char *text = NULL;
    assert_ok(megalo_sheet_set(sheet, "tolerance", "0.05"));
    assert_ok(megalo_sheet_set(sheet, "skip_layers", "DIM*"));
    assert_ok(megalo_sheet_add_circle(sheet, "dimensions", 0, 0, 500));
    assert_ok(megalo_sheet_read_dxf(sheet, seed(name).text));
    assert_ok(megalo_plan_set(plan, "kerf", "1.85"));
    assert_ok(megalo_plan_set(plan, "void_gap", "20.5"));
    assert_ok(megalo_plan_set(plan, "pierce_time", "0.75"));
    assert_ok(megalo_plan_make(plan, sheet, options));
    for (int32_t i = 0; i < megalo_plan_warning_count(plan); i++)
        mlo_buffer_add_string(out, megalo_plan_warning_text(plan, i));
    assert_ok(megalo_plan_gcode(plan, &text));
    mlo_buffer_add_string(out, text);
    assert_ok(megalo_plan_svg(plan, &text));
    mlo_buffer_add_string(out, text);
    megalo_options_free(options);
    megalo_plan_free(plan);
    megalo_sheet_free(sheet);
}

static void transcribe_drawings(struct buffer *out)
{
    transcribe_drawing(out, "dxf/tight.dxf");
    transcribe_drawing(out, "dxf/curves.dxf");
    transcribe_drawing(out, "dxf/layers.dxf");
}

static void drawings_and_plans_ignore_the_locale(void **state)
{
    (void)state;
    compare_locales(transcribe_drawings, "P0.75");
}

/* The command inherits the locale, and the preloaded code that sets it. */
static void the_command_ignores_the_locale(void **state)
{
    (void)state;
    put_file("problem", get_file(seed("tsplib/weighted.pcgtsp").text).text);
    assert_contains(run_command("solve problem --time-limit 99.5", 0)->out.text, "421.5");
    assert_contains(run_command("solve problem --json", 0)->out.text, "421.5,");
    put_file("drawing",
             "0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n10\n0\n20\n0\n40\n1.5\n0\nENDSEC\n0\nEOF\n");
    assert_contains(
        run_command("cut drawing --kerf 0.5 --lead-in 0 --lead-out 0 --json", 0)->out.text,
        "10.99");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(problems_and_tours_ignore_the_locale),
        cmocka_unit_test(drawings_and_plans_ignore_the_locale),
        cmocka_unit_test(the_command_ignores_the_locale),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
