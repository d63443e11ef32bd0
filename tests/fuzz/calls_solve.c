/* Calls that set options, solve, and read problem files. */
#include "calls.h"

#include "formats/samples.h"

static void read_solution(const megalo_solution *solution)
{
    read_text(megalo_solution_message(solution));
    read_text(megalo_solution_phase(solution));
    read_text(megalo_status_name(megalo_solution_status(solution)));
    read_text(megalo_stop_name(megalo_solution_stop(solution)));
    REQUIRE(!(megalo_solution_lower_bound(solution) > megalo_solution_cost(solution)));
    REQUIRE(!(megalo_solution_gap(solution) < 0));
    for (int32_t i = 0; megalo_statistic_name(i); i++)
        REQUIRE(!(megalo_solution_statistic(solution, megalo_statistic_name(i)) < 0));
}

static int report(void *user, const megalo_solution *so_far)
{
    read_solution(so_far);
    return user == NULL;
}

static megalo_error change_options(struct world *world, megalo_options *options)
{
    static const char *const methods[] = {"auto", "full", "bounded", "heuristic"};
    const char *name = any_name(world, megalo_option_name);
    void *user = seldom(world) ? NULL : world;
    switch (choose(&world->choices, 8)) {
    case 0:
        return megalo_options_set(options, name, any_text(world));
    case 1:
        return megalo_options_set_number(options, name, any_real(world));
    case 2:
        return megalo_options_copy(options, HANDLE(options));
    case 3:
        return megalo_options_set_progress(options, seldom(world) ? NULL : report, user);
    case 4:
        return megalo_options_set_cancel(options, HANDLE(cancel));
    case 5:
        return megalo_options_set_route(options, any_route(world));
    default:
        return megalo_options_set(options, "method", CHOOSE(&world->choices, methods));
    }
}

void call_options(struct world *world)
{
    megalo_options *options = HANDLE(options);
    CHECK(options, change_options(world, options));
    const char *name = any_name(world, megalo_option_name);
    REQUIRE(!(megalo_options_number(options, name) < 0));
    read_text(megalo_options_word(options, name));
    read_text(megalo_option_help(any_index(world)));
    megalo_progress_fn progress = megalo_options_progress(options, NULL);
    REQUIRE(!progress || progress == report);
    (seldom(world) ? megalo_cancel_request : megalo_cancel_reset)(HANDLE(cancel));
    REQUIRE(!megalo_cancel_requested(megalo_options_cancel(options)) ||
            megalo_cancel_requested(world->cancel));
}

static void check_found_route(const megalo_problem *problem, const megalo_solution *solution)
{
    megalo_route *route = megalo_route_new(NULL);
    double cost = NAN;
    REQUIRE(!megalo_route_copy(route, megalo_solution_route(solution)));
    REQUIRE(!megalo_route_evaluate(route, problem, &cost));
    REQUIRE(fabs(cost - megalo_solution_cost(solution)) <= 1e-9 * cost);
    megalo_route_free(route);
}

/* These stand for other ranks that cannot be reached. */
static int fail_maximum(void *user, int64_t *values, int32_t count)
{
    REQUIRE(!user && values && count > 0);
    return 1;
}

static int fail_exchange(void *user, const void *send, const int32_t *send_sizes, void *receive,
                         const int32_t *receive_sizes)
{
    (void)send;
    (void)receive;
    REQUIRE(!user && send_sizes && receive_sizes);
    return 1;
}

static void solve(struct world *world, const megalo_problem *problem, const megalo_options *options)
{
    megalo_solution *solution = HANDLE(solution);
    int32_t rank = any_index(world), ranks = any_index(world);
    megalo_error error =
        seldom(world)
            ? megalo_solve_on_ranks(problem, options, solution, rank, ranks, any_index(world),
                                    seldom(world) ? NULL : fail_maximum, fail_exchange, NULL)
            : megalo_solve(problem, options, solution);
    CHECK(solution, error);
    read_solution(solution);
    REQUIRE(!(megalo_solution_statistic(solution, any_text(world)) < 0));
    if (!error && megalo_solution_route(solution)) {
        check_found_route(problem, solution);
        world->solved = true;
    }
}

void call_solve(struct world *world)
{
    const megalo_problem *problem = any_problem(world);
    megalo_options *options = any_brief_options(world);
    if (choose(&world->choices, 4) < 3) {
        solve(world, problem, options);
    } else {
        megalo_estimate *estimate = HANDLE(estimate);
        CHECK(estimate, megalo_estimate_compute(estimate, problem, seldom(world) ? NULL : options));
        REQUIRE(!megalo_estimate_is_complete(estimate) ||
                (megalo_estimate_lists(estimate) >= 0 && megalo_estimate_positions(estimate) >= 0 &&
                 megalo_estimate_memory(estimate) >= 0));
    }
    megalo_options_free(options);
}

static megalo_error change_instance(struct world *world, megalo_instance *instance)
{
    static const char *const problems[] = {SAMPLE_SOP, SAMPLE_SETS, SAMPLE_PCGTSP};
    static const char *const tours[] = {"1 3 2 4 5", "2 3 4 1", "4 3 1"};
    const char *text = seldom(world) ? any_text(world) : CHOOSE(&world->choices, problems);
    const char *tour = seldom(world) ? any_text(world) : CHOOSE(&world->choices, tours);
    const char *path = any_bad_path(world);
    const int32_t *nodes = any_indices(world, 0);
    megalo_route *route = HANDLE(route);
    switch (choose(&world->choices, 8)) {
    case 0:
        return megalo_instance_read(instance, path);
    case 1:
        return megalo_instance_read_tour(instance, path, route);
    case 2:
        return megalo_instance_write_tour(instance, any_route(world), path);
    case 3:
        return megalo_instance_nodes_to_route(instance, nodes, any_count(world), route);
    case 4:
        return megalo_instance_parse_tour(instance, tour, tour ? strlen(tour) : 1, route);
    default:
        return megalo_instance_parse(instance, text, text ? strlen(text) : 1);
    }
}

void call_instance(struct world *world)
{
    megalo_instance *instance = HANDLE(instance);
    CHECK(instance, change_instance(world, instance));
    read_text(megalo_instance_type(instance));
    read_text(megalo_instance_weight_type(instance));
    REQUIRE(megalo_instance_set_of(instance, any_index(world)) <=
            megalo_instance_set_count(instance));
    REQUIRE(megalo_instance_set_count(instance) <= megalo_instance_node_count(instance));
    const megalo_route *route = any_route(world);
    int32_t *nodes = seldom(world) ? NULL : world->indices[0];
    REQUIRE(megalo_instance_route_to_nodes(instance, route, nodes, any_count(world)) >= 0);
}
