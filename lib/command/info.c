/* megalo info FILE */
#include "drawing.h"
#include "megalo/lists.h"
#include "problem_file.h"
#include "solver.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void print_json(megalo_instance *instance, const megalo_estimate *estimate)
{
    const megalo_problem *problem = megalo_instance_problem(instance);
    struct json json = {0};
    json_open(&json, NULL, '{');
    json_string(&json, "name", megalo_instance_name(instance));
    json_string(&json, "type", megalo_instance_type(instance));
    json_string(&json, "weight_type", megalo_instance_weight_type(instance));
    json_number(&json, "dimension", megalo_instance_node_count(instance));
    json_number(&json, "sets", megalo_instance_set_count(instance));
    json_number(&json, "megalopolises", megalo_problem_megalopolis_count(problem));
    json_number(&json, "pairs", megalo_problem_pair_count(problem));
    json_number(&json, "lists", megalo_estimate_lists(estimate));
    json_number(&json, "positions", megalo_estimate_positions(estimate));
    json_number(&json, "memory", ceil(megalo_estimate_memory(estimate)));
    json_bool(&json, "complete", megalo_estimate_is_complete(estimate));
    json_number(&json, "rules", megalo_problem_rule_count(problem));
    json_number(&json, "loads", megalo_problem_load_count(problem));
    json_number(&json, "terms", megalo_problem_term_count(problem));
    json_string(&json, "objective", megalo_instance_objective(instance));
    json_close(&json, '}');
}

static void print_count(const char *label, const char *prefix, double count)
{
    print_label(label);
    if (isinf(count))
        puts("more than 1e308");
    else
        printf("%s%.*g\n", prefix, count < 1e15 ? 15 : 3, count);
}

static void print_unless_none(const char *label, int32_t count)
{
    if (count > 0)
        print_count(label, "", count);
}

static void print_memory(const char *prefix, double bytes)
{
    static const char *const units[] = {"KB", "MB", "GB", "TB", "PB"};
    size_t unit = 0;
    double size = bytes / 1024;
    for (; size >= 999.5 && unit + 1 < sizeof units / sizeof *units; unit++)
        size /= 1024;
    print_label("Memory");
    if (isinf(bytes))
        puts("more than 1e308 bytes for the method full");
    else
        printf("%s%.3g %s for the method full\n", prefix, size, units[unit]);
}

static void print_summary(const struct call *call, megalo_instance *instance,
                          const megalo_estimate *estimate)
{
    const megalo_problem *problem = megalo_instance_problem(instance);
    const char *prefix = megalo_estimate_is_complete(estimate) ? "" : "at least ";
    print_label("Problem");
    puts(problem_name(call, instance));
    print_label("Type");
    printf("%s, %s weights\n", megalo_instance_type(instance),
           megalo_instance_weight_type(instance));
    print_objective(instance);
    print_count(counts_points(instance) ? "Points" : "Nodes", "",
                megalo_instance_node_count(instance));
    if (!counts_points(instance))
        print_count("Sets", "", megalo_instance_set_count(instance));
    print_count("Megalopolises", "", megalo_problem_megalopolis_count(problem));
    print_count("Pairs", "", megalo_problem_pair_count(problem));
    print_unless_none("Rules", megalo_problem_rule_count(problem));
    print_unless_none("Loads", megalo_problem_load_count(problem));
    print_unless_none("Terms", megalo_problem_term_count(problem));
    print_count("Lists", prefix, megalo_estimate_lists(estimate));
    print_count("Positions", prefix, megalo_estimate_positions(estimate));
    print_memory(prefix, megalo_estimate_memory(estimate));
}

static int describe_problem(const struct call *call, const struct peek *peek)
{
    for (const struct flag *flag = drawing_flags; flag->name; flag++)
        if (flag_value(call, flag->name))
            return complain("--%s is for drawings, and %s is not one", flag->name,
                            call->operands[0]);
    megalo_instance *instance = peek->is_whole ? parse_problem_file(call, peek->bytes, peek->size)
                                               : read_problem_file(call);
    if (!instance)
        return EXIT_BAD_INPUT;
    megalo_estimate *estimate = megalo_estimate_new(NULL);
    int code = 0;
    if (megalo_estimate_compute(estimate, megalo_instance_problem(instance), NULL) != MEGALO_OK)
        code = complain("%s", estimate ? megalo_estimate_message(estimate) : "out of memory");
    else if (flag_value(call, "json"))
        print_json(instance, estimate);
    else
        print_summary(call, instance, estimate);
    megalo_estimate_free(estimate);
    megalo_instance_free(instance);
    return code;
}

static int run_info(const struct call *call)
{
    struct peek peek;
    int code = peek_at(call->operands[0], &peek);
    if (!code && !looks_like_a_drawing(&peek))
        code = describe_problem(call, &peek);
    else if (!code && flag_value(call, "objective"))
        code = complain("--objective is for problems, and %s is a drawing", call->operands[0]);
    else if (!code)
        code = describe_drawing(call, &peek);
    free(peek.bytes);
    return code;
}

const struct command info_command = {
    .name = "info",
    .summary = "Describe a drawing, or a problem and its full recursion",
    .operands = {"FILE"},
    .flags = {objective_flags, json_flags, drawing_flags},
    .run = run_info,
    .flag_help = drawing_flag_help,
};
