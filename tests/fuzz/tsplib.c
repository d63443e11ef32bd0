/* A problem file, and then a solve of whatever the reader accepts. */
#include "fuzz.h"

static void check_solution(megalo_instance *instance, const megalo_solution *solution)
{
    const megalo_route *found = megalo_solution_route(solution);
    double cost = megalo_solution_cost(solution), again = NAN;
    REQUIRE(megalo_solution_lower_bound(solution) <= cost);
    REQUIRE((found != NULL) == (cost < INFINITY));
    if (!found)
        return;
    megalo_route *route = megalo_route_new(NULL);
    REQUIRE(!megalo_route_copy(route, found));
    REQUIRE(!megalo_route_evaluate(route, megalo_instance_problem(instance), &again));
    REQUIRE(fabs(again - cost) <= 1e-9 * cost);
    check_tour(instance, route);
    megalo_route_free(route);
}

/* No method's bound may be above another's route. */
static void solve(megalo_instance *instance, const char *method, double *bound, double *cost)
{
    megalo_options *options = brief_options(method, 1e5);
    megalo_solution *solution = megalo_solution_new(NULL);
    REQUIRE(!megalo_solve(megalo_instance_problem(instance), options, solution));
    check_solution(instance, solution);
    *bound = fmax(*bound, megalo_solution_lower_bound(solution));
    *cost = fmin(*cost, megalo_solution_cost(solution));
    REQUIRE(*bound <= *cost * (1 + 1e-9));
    megalo_solution_free(solution);
    megalo_options_free(options);
}

bool fuzz_target(const megalo_allocator *allocator, const uint8_t *data, size_t size)
{
    static const char *const methods[] = {"auto", "bounded", "heuristic"};
    megalo_instance *instance = megalo_instance_new(allocator);
    megalo_error error = megalo_instance_parse(instance, data, size);
    bool accepted = was_read(error, megalo_instance_message(instance));
    REQUIRE(accepted == (megalo_instance_problem(instance) != NULL));
    if (accepted) {
        const char *name = megalo_instance_name(instance);
        REQUIRE(!name[0] || is_message(name));
        for (int32_t node = 1; node <= megalo_instance_node_count(instance); node++)
            REQUIRE(megalo_instance_set_of(instance, node) >= 1 &&
                    megalo_instance_set_of(instance, node) <= megalo_instance_set_count(instance));
        double bound = 0, cost = INFINITY;
        solve(instance, "full", &bound, &cost);
        solve(instance, methods[size % COUNT_OF(methods)], &bound, &cost);
    }
    megalo_instance_free(instance);
    return accepted;
}
