/* megalo solve FILE */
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

static void print_json(const struct result *result)
{
    struct json json = {0};
    json_open(&json, NULL, '{');
    json_outcome(&json, result->call, &result->outcome);
    json_open(&json, "nodes", '[');
    for (int32_t i = 0; i < result->count; i++)
        json_number(&json, NULL, result->nodes[i]);
    json_close(&json, ']');
    json_close(&json, '}');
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
        printf(" (%d nodes; --tour and --json give all)", (int)result->count);
    putchar('\n');
}

static void print_summary(const struct result *result, bool route_in_full)
{
    const megalo_solution *solution = result->solution;
    print_label("Problem");
    printf("%s (%s, %d nodes, %d megalopolises)\n", problem_name(result->call, result->instance),
           megalo_instance_type(result->instance),
           (int)megalo_instance_node_count(result->instance),
           (int)megalo_problem_megalopolis_count(megalo_instance_problem(result->instance)));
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
    if (result->count > 0)
        print_route(result, route_in_full);
    print_label("Time");
    printf("%.3f s\n", seconds_waited(result->call));
}

static int report(const struct call *call, megalo_instance *instance,
                  const megalo_solution *solution)
{
    const megalo_route *route = megalo_solution_route(solution);
    if (call->program->is_silent)
        return route ? EXIT_ROUTE : EXIT_NO_ROUTE;
    struct result result = {
        call, instance, solution, NULL, megalo_instance_set_count(instance), outcome_of(solution)};
    result.nodes = calloc((size_t)result.count, sizeof *result.nodes);
    if (!result.nodes)
        return complain("out of memory");
    result.count = megalo_instance_route_to_nodes(instance, route, result.nodes, result.count);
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
    const struct program *program = solver->call->program;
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
    struct solver solver;
    megalo_instance *instance = NULL;
    if (solver_open(&solver, call) == 0 &&
        !would_overwrite(flag_value(call, "tour"), call->operands[0]))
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
    "solve",   "Solve a TSP, ATSP, SOP, GTSP, PCGTSP or PCGLNS file",
    {"FILE"},  {solver_flags, tour_flags, json_flags},
    run_solve, NULL,
};
