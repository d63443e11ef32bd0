/* Calls that state a problem or a route. */
#include "calls.h"

/* The problem's own count where the arrays are long enough for that. */
static int32_t any_point_count(struct world *world, const megalo_problem *problem)
{
    int32_t count = megalo_problem_point_count(problem);
    return count > MOST_COUNT || seldom(world) ? any_count(world) : count;
}

static megalo_error change_problem(struct world *world, megalo_problem *problem)
{
    int call = choose(&world->choices, 18);
    int32_t a = any_index(world), b = any_index(world), count = any_count(world);
    int32_t points = any_point_count(world, problem);
    const int32_t *first = any_indices(world, 0), *second = any_indices(world, 1);
    const double *reals = any_reals(world);
    megalo_rule rule = (megalo_rule)(seldom(world) ? a : count % 2);
    switch (call) {
    case 0:
        return megalo_problem_add_points(problem, a);
    case 1:
        return megalo_problem_add_megalopolis(problem, first, count);
    case 2:
        return megalo_problem_add_job(problem, a, b, any_real(world));
    case 3:
        return megalo_problem_add_jobs(problem, first, second, reals, count);
    case 4:
        return megalo_problem_add_pair(problem, a, b);
    case 5:
        return megalo_problem_add_pairs(problem, first, second, count);
    case 6:
        return megalo_problem_set_name(problem, a, any_text(world));
    case 7:
        return megalo_problem_add_rule(problem, rule, a, b);
    case 8:
        return megalo_problem_add_rules(problem, rule, first, second, count);
    case 9:
        return megalo_problem_set_matrix(problem, reals, points);
    case 10:
        return megalo_problem_set_coordinates(problem, reals, points, count, (megalo_metric)a);
    case 11:
        return megalo_problem_set_start(problem, a);
    case 12:
        return megalo_problem_set_starts(problem, first, reals, count);
    case 13:
        return megalo_problem_set_finish_costs(problem, reals, points);
    case 14:
        return megalo_problem_set_closed(problem, a % 2 != 0);
    case 15:
        return megalo_problem_set_end(problem, a);
    case 16:
        return megalo_problem_set_resume(problem, first, count, a);
    default:
        return megalo_problem_set_resume(problem, NULL, 0, -1);
    }
}

static int64_t counts_of(const megalo_problem *problem)
{
    return (int64_t)megalo_problem_point_count(problem) + megalo_problem_pair_count(problem) +
           megalo_problem_megalopolis_count(problem) + megalo_problem_rule_count(problem);
}

void call_problem(struct world *world)
{
    megalo_problem *problem = any_problem(world);
    int64_t counts = counts_of(problem);
    megalo_error error = change_problem(world, problem);
    CHECK(problem, error);
    REQUIRE(!error || counts_of(problem) == counts);
    REQUIRE(megalo_problem_megalopolis_of(problem, any_index(world)) <
            megalo_problem_megalopolis_count(problem));
}

/* A callback's `user` points at its answer, where a null one means failure. */
static int answer(void *user, int32_t count, double *costs)
{
    for (int32_t i = 0; user && i < count; i++)
        costs[i] = *(const double *)user;
    return user == NULL;
}

static void read_list(const megalo_list *list)
{
    REQUIRE(!megalo_list_contains(list, -1) && !megalo_list_contains(list, INT32_MAX));
    REQUIRE(megalo_list_size(list) <= 64 * megalo_list_word_count(list));
    REQUIRE((megalo_list_words(list) != NULL) == (list != NULL));
}

static int move(void *user, int32_t from, int32_t to, double *cost)
{
    REQUIRE(from >= 0 && to >= 0);
    return answer(user, 1, cost);
}

static int moves(void *user, const int32_t *from, int32_t from_count, const int32_t *to,
                 int32_t to_count, double *costs)
{
    REQUIRE(from[from_count - 1] >= -1 && to[to_count - 1] >= 0);
    return answer(user, from_count * to_count, costs);
}

static int surcharge(void *user, int32_t from, int32_t to, const megalo_list *list, double *cost)
{
    REQUIRE(from >= -1 && to >= 0);
    read_list(list);
    return answer(user, 1, cost);
}

static int move_surcharges(void *user, const int32_t *from, int32_t from_count, const int32_t *to,
                           int32_t to_count, const megalo_list *list, double *costs)
{
    read_list(list);
    return moves(user, from, from_count, to, to_count, costs);
}

static int job_surcharges(void *user, const int32_t *entries, const int32_t *exits, int32_t count,
                          const megalo_list *list, double *costs)
{
    REQUIRE(entries[count - 1] >= 0 && exits[count - 1] >= 0);
    read_list(list);
    return answer(user, count, costs);
}

static int constraint(void *user, int32_t from, int32_t entry, const megalo_list *list,
                      bool *allowed)
{
    *allowed = from < 0 || (entry + megalo_list_size(list)) % 5 != 0;
    return user == NULL;
}

static int constraints(void *user, const int32_t *from, int32_t from_count, const int32_t *entries,
                       int32_t entry_count, const megalo_list *list, bool *allowed)
{
    for (int32_t i = 0; i < from_count * entry_count; i++)
        constraint(user, from[i / entry_count], entries[i % entry_count], list, &allowed[i]);
    return user == NULL;
}

static int finish(void *user, int32_t point, double *cost)
{
    return move(user, point, point, cost);
}

static int finishes(void *user, const int32_t *points, int32_t count, double *costs)
{
    return moves(user, points, 1, points, count, costs);
}

#define SET(kind, function)                                                                        \
    megalo_problem_set_##kind(problem, removes ? NULL : (function), user, flags)

static megalo_error set_callback(struct world *world, megalo_problem *problem)
{
    static const double answers[] = {0, 1, 1, 2.5, 2.5, 1e290, INFINITY, NAN, -1, 1e300};
    void *user = seldom(world) ? NULL : (void *)&CHOOSE(&world->choices, answers);
    uint32_t flags = (uint32_t)(seldom(world) ? any_index(world) : choose(&world->choices, 4));
    bool removes = choose(&world->choices, 4) == 3;
    switch (choose(&world->choices, 10)) {
    case 0:
        return SET(move_cost_callback, move);
    case 1:
        return SET(move_cost_batch, moves);
    case 2:
        return SET(move_surcharge_callback, surcharge);
    case 3:
        return SET(move_surcharge_batch, move_surcharges);
    case 4:
        return SET(job_surcharge_callback, surcharge);
    case 5:
        return SET(job_surcharge_batch, job_surcharges);
    case 6:
        return SET(constraint_callback, constraint);
    case 7:
        return SET(constraint_batch, constraints);
    case 8:
        return SET(finish_cost_callback, finish);
    default:
        return SET(finish_cost_batch, finishes);
    }
}

void call_callbacks(struct world *world)
{
    megalo_problem *problem = any_problem(world);
    CHECK(problem, set_callback(world, problem));
    read_list(NULL);
}

static megalo_error change_route(struct world *world, megalo_route *route)
{
    int32_t a = any_index(world), b = any_index(world), c = any_index(world);
    double cost = 0, *place = seldom(world) ? NULL : &cost;
    switch (choose(&world->choices, 4)) {
    case 0:
        return megalo_route_begin(route, a);
    case 1:
        return megalo_route_append(route, a, b, c);
    case 2:
        return megalo_route_copy(route, any_route(world));
    default:
        return megalo_route_evaluate(route, any_problem(world), place);
    }
}

void call_route(struct world *world)
{
    megalo_route *route = HANDLE(route);
    CHECK(route, change_route(world, route));
    int32_t step = any_index(world);
    int32_t figures = megalo_route_megalopolis(route, step) & megalo_route_entry(route, step) &
                      megalo_route_exit(route, step);
    REQUIRE(figures == -1 || (step >= 0 && step < megalo_route_length(route)));
    REQUIRE(route || megalo_route_start(route) == -1);
}
