/* megalo cut FILE */
#include "cut.h"

#include "outputs.h"
#include "paths.h"

#include <stdio.h>
#include <string.h>

static bool is_standard_output(const char *path)
{
    return path && strcmp(output_path(path), output_path("-")) == 0;
}

/* Found before the wait, not after it. */
static int check_cut_outputs(const struct call *call)
{
    static const char *const outputs[] = {"gcode", "svg", NULL};
    const char *gcode = flag_value(call, "gcode"), *svg = flag_value(call, "svg");
    const char *machine = flag_value(call, "machine");
    if (is_standard_output(gcode) + is_standard_output(svg) + !!flag_value(call, "json") > 1)
        return complain("only one of --gcode, --svg and --json can go to standard output");
    if (machine && !megalo_machine_profile(machine) &&
        (would_overwrite(gcode, machine) || would_overwrite(svg, machine)))
        return EXIT_BAD_INPUT;
    /* Each alone first, so that both are named if neither can be written. */
    int code = check_outputs(call, (const char *const[]){"gcode", NULL});
    code |= check_outputs(call, outputs + 1);
    return code ? code : check_outputs(call, outputs);
}

static int write_output(const struct cutting *cutting, const char *flag,
                        megalo_error (*write)(megalo_plan *, const char *))
{
    const char *path = flag_value(cutting->call, flag);
    if (!path || write(cutting->plan, output_path(path)) == MEGALO_OK)
        return 0;
    return complain("%s", megalo_plan_message(cutting->plan));
}

static int report(struct cutting *cutting)
{
    const struct call *call = cutting->call;
    megalo_plan *plan = cutting->plan;
    /* A failed write replaces the plan's message. */
    char message[512];
    snprintf(message, sizeof message, "%s", megalo_plan_message(plan));
    cutting->outcome = (struct outcome){.status = megalo_plan_status(plan),
                                        .stop = megalo_plan_stop(plan),
                                        .cost = megalo_plan_cost(plan),
                                        .lower_bound = megalo_plan_lower_bound(plan),
                                        .gap = megalo_plan_gap(plan),
                                        .lists = megalo_plan_figure(plan, "lists"),
                                        .message = message};
    bool has_plan = megalo_plan_cut_count(plan) > 0;

    /* The files first, as a closed pipe ends the process. */
    int32_t failing = failing_warning(plan);
    int code =
        has_plan && failing < 0 ? write_output(cutting, "gcode", megalo_plan_write_gcode) : 0;
    if (has_plan && write_output(cutting, "svg", megalo_plan_write_svg))
        code = EXIT_BAD_INPUT;
    if (flag_value(call, "json")) {
        print_cut_json(cutting);
    } else {
        print_cut_warnings(cutting);
        if (!is_standard_output(flag_value(call, "gcode")) &&
            !is_standard_output(flag_value(call, "svg")))
            print_cut_summary(cutting);
    }
    if (!has_plan)
        return explain_no_route(&cutting->outcome);
    if (failing >= 0)
        complain("--fail-on: no G-code is written after a warning of the kind \"%s\": %s",
                 megalo_plan_warning_kind(plan, failing), megalo_plan_warning_text(plan, failing));
    return code || failing < 0 ? code : EXIT_NO_ROUTE;
}

static int plan_and_report(struct cutting *cutting, struct solver *solver)
{
    solver->progress.plan = cutting->plan;
    solver_begin(solver);
    megalo_error error = megalo_plan_make(cutting->plan, cutting->sheet, solver->options);
    solver_end(solver);
    if (leaves_an_outcome(error))
        return report(cutting);
    print_cut_warnings(cutting);
    return complain("%s: %s", cutting->call->operands[0], megalo_plan_message(cutting->plan));
}

static int run_cut(const struct call *call)
{
    struct solver solver;
    struct allowance allowance;
    int code = solver_open(&solver, call);
    struct cutting cutting = {
        .call = call,
        .sheet = sheet_within(&allowance, input_path(call->operands[0]), solver.options),
        .plan = megalo_plan_new(NULL)};
    if (!code)
        code =
            cutting.sheet && cutting.plan ? apply_cut_flags(&cutting) : complain("out of memory");
    if (!code)
        code = check_cut_outputs(call);
    if (!code)
        code = read_drawing(call, cutting.sheet, &allowance, NULL);
    if (!code) {
        charge_sheet(&allowance, solver.options);
        code = plan_and_report(&cutting, &solver);
    }
    megalo_plan_free(cutting.plan);
    megalo_sheet_free(cutting.sheet);
    solver_close(&solver);
    return code;
}

static const struct flag search_heading[] = {FLAG_HEADING("The search"), {NULL, NULL, NULL}};

const struct command cut_command = {
    .name = "cut",
    .summary = "Plan the cutting of a DXF or SVG drawing",
    .operands = {"FILE"},
    .flags = {output_flags, json_flags, drawing_flags, machine_flags, path_flags, rule_flags,
              process_flags, gcode_flags, search_heading, solver_flags},
    .run = run_cut,
    .flag_help = setting_help,
};
