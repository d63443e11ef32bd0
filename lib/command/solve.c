/* megalo solve FILE */
#include "outputs.h"
#include "paths.h"
#include "problem_file.h"
#include "solver.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* A longer route is shown by its two ends. */
enum { MOST_NODES_SHOWN = 60, END_NODES_SHOWN = 6 };

struct result {
    const struct call *call;
    megalo_instance *instance;
    const megalo_solution *solution;
    int32_t *nodes;
    int32_t count;
    struct outcome outcome;
};

static void print_steps(struct json *json, const char *key, const megalo_route *route,
                        int32_t (*part)(const megalo_route *, int32_t))
{
    json_open(json, key, '[');
    for (int32_t step = 0; route && step < megalo_route_length(route); step++)
        json_number(json, NULL, part(route, step));
    json_close(json, ']');
}

static void print_json(const struct result *result)
{
    struct json json = {0};
    json_open(&json, NULL, '{');
    json_outcome(&json, result->call, &result->outcome);
    json_number(&json, "sum", megalo_solution_statistic(result->solution, "sum"));
    json_string(&json, "objective", megalo_instance_objective(result->instance));
    json_open(&json, "nodes", '[');
    for (int32_t i = 0; i < result->count; i++)
        json_number(&json, NULL, result->nodes[i]);
    json_close(&json, ']');
    if (counts_points(result->instance)) {
        const megalo_route *route = megalo_solution_route(result->solution);
        json_number(&json, "start", route ? (double)megalo_route_start(route) : NAN);
        print_steps(&json, "order", route, megalo_route_megalopolis);
        print_steps(&json, "entries", route, megalo_route_entry);
        print_steps(&json, "exits", route, megalo_route_exit);
    }
    json_close(&json, '}');
}

static const char *node_noun(const struct result *result)
{
    return counts_points(result->instance) ? "points" : "nodes";
}

static void print_route(const struct result *result, bool in_full)
{
    bool is_cut = !in_full && result->count > MOST_NODES_SHOWN;
    print_label("Route");
    for (int32_t i = 0; i < result->count; i++) {
        if (is_cut && i == END_NODES_SHOWN) {
            fputs(" ...", stdout);
            i = result->count - END_NODES_SHOWN;
        }
        printf("%s%d", i ? " " : "", (int)result->nodes[i]);
    }
    if (is_cut)
        printf(" (%d %s; --tour and --json give all)", (int)result->count, node_noun(result));
    putchar('\n');
}

/* Only where it is not the cost. A limit may stop a solve that has proven the dearest step. */
static void print_sum(const struct result *result)
{
    if (megalo_problem_objective(megalo_instance_problem(result->instance)) == MEGALO_OBJECTIVE_SUM)
        return;
    bool is_unproven = result->outcome.status == MEGALO_STATUS_OPTIMAL &&
                       result->outcome.stop != MEGALO_STOP_FINISHED;
    print_label("Sum");
    printf("%.12g%s\n", megalo_solution_statistic(result->solution, "sum"),
           is_unproven ? " (not proven the least at this cost)" : "");
}

static void print_summary(const struct result *result, bool route_in_full)
{
    const megalo_solution *solution = result->solution;
    print_label("Problem");
    printf("%s (%s, %d %s, %d megalopolises)\n", problem_name(result->call, result->instance),
           megalo_instance_type(result->instance),
           (int)megalo_instance_node_count(result->instance), node_noun(result),
           (int)megalo_problem_megalopolis_count(megalo_instance_problem(result->instance)));
    print_objective(result->instance);
    print_status(&result->outcome);
    if (result->count > 0) {
        print_label("Cost");
        printf("%.12g\n", megalo_solution_cost(solution));
    }
    double bound = megalo_solution_lower_bound(solution);
    if (megalo_solution_status(solution) != MEGALO_STATUS_OPTIMAL && bound > 0 && isfinite(bound)) {
        print_label("Lower bound");
        printf("%.12g", bound);
        if (result->count > 0)
            printf(" (gap %.3g%%)", 100 * megalo_solution_gap(solution));
        putchar('\n');
    }
    if (result->count > 0) {
        print_sum(result);
        print_route(result, route_in_full);
    }
    print_label("Time");
    printf("%.3f s\n", seconds_waited(result->call));
}

static int report(const struct call *call, megalo_instance *instance,
                  const megalo_solution *solution)
{
    const megalo_route *route = megalo_solution_route(solution);
    if (call->program->is_silent)
        return route ? EXIT_ROUTE : EXIT_NO_ROUTE;
    int32_t count = megalo_instance_route_to_nodes(instance, route, NULL, 0);
    struct result result = {call, instance, solution, NULL, count, outcome_of(solution)};
    result.nodes = calloc((size_t)count + 1, sizeof *result.nodes);
    if (!result.nodes)
        return complain("out of memory");
    (void)megalo_instance_route_to_nodes(instance, route, result.nodes, result.count);
    /* The file first, as a closed pipe ends the process. If it fails, the summary has the route. */
    const char *tour = flag_value(call, "tour");
    bool is_unsaved =
        route && tour && megalo_instance_write_tour(instance, route, output_path(tour));
    if (flag_value(call, "json"))
        print_json(&result);
    else
        print_summary(&result, is_unsaved);
    free(result.nodes);
    if (is_unsaved)
        return complain("%s", megalo_instance_message(instance));
    return route ? EXIT_ROUTE : explain_no_route(&result.outcome);
}

static int solve_and_report(struct solver *solver, megalo_instance *instance)
{
    const struct command_set *program = solver->call->program;
    solver_begin(solver);
    megalo_error error =
        program->solve(megalo_instance_problem(instance), solver->options, solver->solution);
    solver_end(solver);
    if (leaves_an_outcome(error))
        return report(solver->call, instance, solver->solution);
    return program->is_silent ? EXIT_BAD_INPUT
                              : complain("%s", megalo_solution_message(solver->solution));
}

static int run_solve(const struct call *call)
{
    static const char *const outputs[] = {"tour", NULL};
    struct solver solver;
    megalo_instance *instance = NULL;
    if (solver_open(&solver, call) == 0 && check_outputs(call, outputs) == 0)
        instance = read_problem_file(call);
    int code = instance ? 0 : EXIT_BAD_INPUT;
    if (call->program->agree)
        code = call->program->agree(code);
    if (!code)
        code = solve_and_report(&solver, instance);
    megalo_instance_free(instance);
    solver_close(&solver);
    return code;
}

static const struct flag tour_flags[] = {
    {"tour", "OUT", "Write the route as a TSPLIB tour file"},
    {NULL, NULL, NULL},
};

const struct command solve_command = {
    "solve",   "Solve a JSON problem file, or a TSP, SOP or other TSPLIB file",
    {"FILE"},  {objective_flags, solver_flags, tour_flags, json_flags},
    run_solve, NULL,
};
