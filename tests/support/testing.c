#include "support/testing.h"

#include "base/number.h"

#include <stdio.h>
#include <stdlib.h>

int scaled(int count)
{
    const char *scale = getenv("MEGALO_SCALE");
    double factor = 1;
    if (!scale || !mlo_number_parse(scale, strlen(scale), &factor))
        return count;
    return (int)fmax(count * factor, fmin(count, 20));
}

megalo_options *options_of(const char *format, ...)
{
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    megalo_options *options = megalo_options_new(NULL);
    for (char *name = text; *name;) {
        char *value = name + strcspn(name, "="), *end = name + strcspn(name, " ");
        char *next = *end ? end + 1 : end;
        *value = *end = '\0';
        if (megalo_options_set(options, name, value + 1) != MEGALO_OK)
            fail_msg("%s", megalo_options_message(options));
        name = next;
    }
    return options;
}

megalo_solution *solved(const megalo_problem *problem, megalo_options *options)
{
    megalo_solution *solution = megalo_solution_new(NULL);
    if (megalo_solve(problem, options, solution) != MEGALO_OK)
        fail_msg("%s", megalo_solution_message(solution));
    megalo_options_free(options);
    return solution;
}

void assert_proven(const struct sample *sample, const megalo_solution *solution, double optimum)
{
    megalo_status status = megalo_solution_status(solution);
    double cost = megalo_solution_cost(solution);
    double route_cost = sample_route_cost(sample, megalo_solution_route(solution));
    if (status != (optimum < INFINITY ? MEGALO_STATUS_OPTIMAL : MEGALO_STATUS_INFEASIBLE) ||
        !same_cost(cost, optimum) || !same_cost(route_cost, cost) ||
        megalo_solution_lower_bound(solution) != cost)
        fail_msg(
            "seed %d, size %d: %s at %.17g with a route of %.17g, but the optimum is %.17g; %s",
            (int)sample->seed, sample->size, megalo_status_name(status), cost, route_cost, optimum,
            megalo_solution_message(solution));
}

bool same_route(const megalo_route *a, const megalo_route *b)
{
    bool same = megalo_route_start(a) == megalo_route_start(b) &&
                megalo_route_length(a) == megalo_route_length(b);
    for (int step = 0; same && step < megalo_route_length(a); step++)
        same = megalo_route_megalopolis(a, step) == megalo_route_megalopolis(b, step) &&
               megalo_route_entry(a, step) == megalo_route_entry(b, step) &&
               megalo_route_exit(a, step) == megalo_route_exit(b, step);
    return same;
}
