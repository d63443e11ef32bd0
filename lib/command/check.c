/* megalo check FILE TOUR */
#include "json.h"
#include "paths.h"
#include "problem_file.h"

#include <math.h>
#include <stdio.h>

/* `fault` is NULL for a valid tour. */
static int report(const struct call *call, double cost, const char *fault)
{
    if (flag_value(call, "json")) {
        struct json json = {0};
        json_open(&json, NULL, '{');
        json_bool(&json, "valid", !fault);
        json_number(&json, "cost", fault ? NAN : cost);
        json_string(&json, "message", fault ? fault : "");
        json_close(&json, '}');
    } else if (!fault) {
        printf("The tour is valid. Its cost is %.15g\n", cost);
    }
    if (fault)
        complain("the tour is not valid: %s", fault);
    return fault ? EXIT_NO_ROUTE : EXIT_ROUTE;
}

static int check_tour(const struct call *call, megalo_instance *instance, megalo_route *route)
{
    double cost = 0;
    megalo_error error = megalo_instance_read_tour(instance, input_path(call->operands[1]), route);
    const char *message = megalo_instance_message(instance);
    if (!error) {
        error = megalo_route_evaluate(route, megalo_instance_problem(instance), &cost);
        message = megalo_route_message(route);
    }
    if (error && error != MEGALO_ERROR_ROUTE)
        return complain("%s", message);
    return report(call, cost, error ? message : NULL);
}

static int run_check(const struct call *call)
{
    megalo_instance *instance = read_problem_file(call);
    if (!instance)
        return EXIT_BAD_INPUT;
    megalo_route *route = megalo_route_new(NULL);
    int code = route ? check_tour(call, instance, route) : complain("out of memory");
    megalo_route_free(route);
    megalo_instance_free(instance);
    return code;
}

const struct command check_command = {
    "check",          "Check a tour against a problem, and print its cost",
    {"FILE", "TOUR"}, {objective_flags, json_flags},
    run_check,        NULL,
};
