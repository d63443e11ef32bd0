/* The recursion on several ranks, which are threads here, so that any fault can be staged. */
#include "base/pool.h"
#include "base/thread.h"
#include "dp/fingerprint.h"
#include "support/testing.h"

#include <stdlib.h>

enum { MOST_STAGED = 5 };

struct world;

struct rank {
    struct world *world;
    int self;
    const megalo_problem *problem;
    megalo_options *options;
    megalo_solution *solution;
    megalo_error error;
    /* What it offers in the current collective. */
    const void *data;
    const int32_t *sizes;
    int calls, failing_call, cancelling_call;
    megalo_cancel *cancel;
    bool mismatch;
};

struct world {
    struct monitor monitor;
    int count, waiting, round;
    struct rank ranks[MOST_STAGED];
};

static void meet(struct world *world)
{
    monitor_enter(&world->monitor);
    int round = world->round;
    if (++world->waiting == world->count) {
        world->waiting = 0;
        world->round++;
        monitor_wake_all(&world->monitor);
    }
    while (world->round == round)
        monitor_wait(&world->monitor);
    monitor_leave(&world->monitor);
}

static int end_collective(struct rank *rank)
{
    if (++rank->calls == rank->cancelling_call)
        megalo_cancel_request(rank->cancel);
    return rank->calls == rank->failing_call ? 77 : 0;
}

static int maximum(void *user, int64_t *values, int32_t count)
{
    struct rank *rank = user;
    int64_t *own =
        memcpy(must_allocate((size_t)count, sizeof *own), values, (size_t)count * sizeof *own);
    rank->data = own;
    rank->sizes = &count;
    meet(rank->world);
    for (struct rank *peer = rank->world->ranks; peer < rank->world->ranks + rank->world->count;
         peer++) {
        rank->mismatch |= *peer->sizes != count;
        for (int i = 0; i < count && !rank->mismatch; i++)
            if (((const int64_t *)peer->data)[i] > values[i])
                values[i] = ((const int64_t *)peer->data)[i];
    }
    meet(rank->world);
    rank->sizes = NULL;
    free(own);
    return end_collective(rank);
}

static int exchange(void *user, const void *send, const int32_t *send_sizes, void *receive,
                    const int32_t *receive_sizes)
{
    struct rank *rank = user;
    rank->data = send;
    rank->sizes = send_sizes;
    meet(rank->world);
    char *to = receive;
    for (int r = 0; r < rank->world->count; to += receive_sizes[r++]) {
        const struct rank *peer = &rank->world->ranks[r];
        const char *from = peer->data;
        for (int before = 0; before < rank->self; before++)
            from += peer->sizes[before];
        rank->mismatch |= peer->sizes[rank->self] != receive_sizes[r];
        if (!rank->mismatch)
            memcpy(to, from, (size_t)receive_sizes[r]);
    }
    meet(rank->world);
    return end_collective(rank);
}

static void solve_rank(void *context, int worker)
{
    struct world *world = context;
    struct rank *rank = &world->ranks[worker];
    rank->error = megalo_solve_on_ranks(rank->problem, rank->options, rank->solution, worker,
                                        world->count, world->count, maximum, exchange, rank);
}

static void open_world(struct world *world, int count, const megalo_problem *problem)
{
    *world = (struct world){.count = count};
    assert_true(monitor_init(&world->monitor));
    for (int r = 0; r < count; r++) {
        struct rank *rank = &world->ranks[r];
        *rank = (struct rank){.world = world,
                              .self = r,
                              .problem = problem,
                              .options = options_of("threads=%d", r % 3),
                              .solution = megalo_solution_new(NULL),
                              .cancel = megalo_cancel_new(NULL)};
        assert_ok(megalo_options_set_cancel(rank->options, rank->cancel));
    }
}

/* Solves, and checks that all ranks end alike. Returns the solution of the first. */
static const megalo_solution *run_world(struct world *world, megalo_error error)
{
    struct memory memory;
    struct pool *pool;
    mlo_memory_init(&memory, NULL);
    assert_ok(mlo_pool_start(&memory, world->count, &pool));
    mlo_pool_run(pool, world->count, solve_rank, world);
    mlo_pool_stop(pool);
    const megalo_solution *first = world->ranks[0].solution;
    for (const struct rank *rank = world->ranks; rank < world->ranks + world->count; rank++) {
        assert_false(rank->mismatch);
        assert_int_equal(rank->error, error);
        assert_int_equal(rank->calls, world->ranks[0].calls);
        if (!rank->solution)
            continue;
        assert_int_equal(megalo_solution_status(rank->solution), megalo_solution_status(first));
        assert_int_equal(megalo_solution_stop(rank->solution), megalo_solution_stop(first));
        assert_string_equal(megalo_solution_message(rank->solution),
                            megalo_solution_message(first));
        assert_true(
            same_route(megalo_solution_route(rank->solution), megalo_solution_route(first)));
    }
    return first;
}

static void close_world(struct world *world)
{
    for (int r = 0; r < world->count; r++) {
        megalo_options_free(world->ranks[r].options);
        megalo_solution_free(world->ranks[r].solution);
        megalo_cancel_free(world->ranks[r].cancel);
    }
    monitor_destroy(&world->monitor);
}

static void ranks_serve_the_bottleneck(void **state)
{
    (void)state;
    for (int seed = 0; seed < scaled(40); seed++) {
        struct sample *sample =
            sample_new((struct recipe){.seed = (uint64_t)seed,
                                       .size = seed % 6,
                                       .most_points = 2,
                                       .features = seed % 2 ? WITH_EVERY_FORM : WITH_NO_CALLBACKS});
        megalo_problem *problem = sample_problem(sample);
        assert_ok(megalo_problem_set_objective(problem, MEGALO_OBJECTIVE_BOTTLENECK));
        megalo_solution *alone = solved(problem, options_of("method=full threads=1"));
        struct world world;
        open_world(&world, 2 + seed % 2, problem);
        /* A route that only one rank has must not put it out of step. */
        assert_ok(megalo_options_set_route(world.ranks[1].options, megalo_solution_route(alone)));
        const megalo_solution *shared = run_world(&world, MEGALO_OK);
        assert_int_equal(megalo_solution_status(shared), megalo_solution_status(alone));
        assert_true(same_route(megalo_solution_route(shared), megalo_solution_route(alone)));
        close_world(&world);
        megalo_solution_free(alone);
        megalo_problem_free(problem);
        sample_free(sample);
    }
}

static void check_recipe(struct recipe recipe, int count)
{
    struct sample *sample = sample_new(recipe);
    megalo_problem *problem = sample_problem(sample);
    megalo_solution *alone = solved(problem, options_of("method=full threads=1"));
    struct world world;
    open_world(&world, count, problem);
    assert_ok(megalo_options_set_number(world.ranks[count - 1].options, "narrow_lanes",
                                        (double)(recipe.seed % 2)));
    const megalo_solution *shared = run_world(&world, MEGALO_OK);
    assert_proven(sample, shared, megalo_solution_cost(alone));
    assert_true(same_route(megalo_solution_route(shared), megalo_solution_route(alone)));
    assert_true(megalo_solution_statistic(shared, "lists") ==
                megalo_solution_statistic(alone, "lists"));
    close_world(&world);
    megalo_solution_free(alone);
    megalo_problem_free(problem);
    sample_free(sample);
}

static void ranks_find_the_route_of_one_process(void **state)
{
    (void)state;
    for (int seed = 0; seed < 55; seed++)
        check_recipe((struct recipe){.seed = (uint64_t)seed,
                                     .size = seed % 11,
                                     .most_points = 1 + seed % 3,
                                     .features = WITH_ALL},
                     1 + seed % MOST_STAGED);
    for (int seed = 0; seed < scaled(120); seed++)
        check_recipe((struct recipe){.seed = (uint64_t)seed,
                                     .size = seed % 9,
                                     .most_points = 1 + seed / 9 % 3,
                                     .features = seed % 2
                                                     ? WITH_EVERY_FORM
                                                     : WITH_NO_CALLBACKS | WITH_LOADS | WITH_TERMS},
                     2 + seed % 3);
    check_recipe(
        (struct recipe){.seed = 1, .size = 70, .most_points = 2, .features = WITH_JOBS, .width = 4},
        3);
    /* Layers that take several rounds to exchange, and a trace that solves again. */
    check_recipe((struct recipe){.seed = 2, .size = 16, .most_points = 7, .costs = COSTS_REAL}, 2);
    /* With an odd seed all ranks may round, and they share the values that the doubt needs. */
    check_recipe((struct recipe){.seed = 3, .size = 15, .most_points = 20, .costs = COSTS_REAL}, 3);
}

static int charge_job(void *user, int32_t entry, int32_t exit, const megalo_list *list,
                      double *cost)
{
    (void)entry, (void)exit;
    *cost = megalo_list_size(list) == 2 ? *(const double *)user : 0;
    return 0;
}

static int give_term(void *user, int32_t from, int32_t to, megalo_terms *terms)
{
    const int32_t member = 2;
    const double amount = from == 1 && to == 3 ? *(const double *)user : 1;
    return megalo_terms_add(terms, MEGALO_ONCE_DONE, &member, &amount, 1, NULL, 0);
}

enum {
    MOVE,
    JOB,
    START,
    FINISH,
    PAIR,
    RULE,
    WEIGHT,
    RATE,
    KNOT,
    AMOUNT,
    DEMANDED,
    ANSWER,
    LAST_POINT,
    OBJECTIVE,
    DATA
};

/* Each kind of data comes from one of the numbers, which are 1 or 2. */
static megalo_problem *problem_from(double *numbers)
{
    enum { POINTS = 8, SIZE = 4 };
    const int32_t points[SIZE][2] = {{1, 2}, {3, 4}, {5}, {5 + (int32_t)numbers[LAST_POINT]}};
    const int32_t member = 1, before = (int32_t)numbers[PAIR], after = 3;
    const double weights[SIZE] = {1, numbers[WEIGHT], 1, 1}, knots[] = {0, 0, 9, numbers[KNOT]};
    const double finish[POINTS] = {0, 0, 0, numbers[FINISH]};
    const int32_t start = 0;
    double matrix[POINTS * POINTS] = {0};
    matrix[4 * POINTS + 2] = numbers[MOVE];
    megalo_problem *problem = megalo_problem_new(NULL);
    assert_ok(megalo_problem_add_points(problem, POINTS));
    for (int j = 0; j < SIZE; j++)
        assert_ok(megalo_problem_add_megalopolis(problem, points[j], j < 2 ? 2 : 1));
    assert_ok(megalo_problem_set_matrix(problem, matrix, POINTS));
    assert_ok(megalo_problem_add_job(problem, 5, 5, numbers[JOB]));
    assert_ok(megalo_problem_set_starts(problem, &start, &numbers[START], 1));
    assert_ok(megalo_problem_set_finish_costs(problem, finish, POINTS));
    assert_ok(megalo_problem_add_pairs(problem, &before, &after, 1));
    assert_ok(megalo_problem_add_rule(problem, MEGALO_CLOSED_ONCE_DONE, 1, (int32_t)numbers[RULE]));
    assert_ok(megalo_problem_add_load(problem, weights, SIZE, 0, numbers[RATE]));
    assert_ok(megalo_problem_set_load_curve(problem, 0, 2, knots, 2));
    assert_ok(megalo_problem_add_term(problem, MEGALO_MOVE, 2, 5, MEGALO_WHILE_REMAINS, &member,
                                      &numbers[AMOUNT], 1, NULL, 0));
    assert_ok(megalo_problem_set_move_terms_callback(problem, give_term, &numbers[DEMANDED], 0));
    assert_ok(megalo_problem_set_job_surcharge_callback(problem, charge_job, &numbers[ANSWER], 0));
    assert_ok(megalo_problem_set_objective(problem, (megalo_objective)(numbers[OBJECTIVE] - 1)));
    return problem;
}

static void ranks_compare_all_of_the_data(void **state)
{
    (void)state;
    static const char *const parts[DATA] = {"moves", "jobs",      "starting", "finishing", "pairs",
                                            "rules", "loads",     "loads",    "loads",     "terms",
                                            "terms", "callbacks", "points",   "objective"};
    for (int changed = 0; changed <= DATA; changed++) {
        double numbers[2][DATA];
        for (int i = 0; i < DATA; i++) {
            numbers[0][i] = 1;
            numbers[1][i] = 1 + (i == changed);
        }
        megalo_problem *problem = problem_from(numbers[0]), *stale = problem_from(numbers[1]);
        struct world world;
        open_world(&world, 3, problem);
        world.ranks[changed % 3].problem = stale;
        const megalo_solution *solution =
            run_world(&world, changed < DATA ? MEGALO_ERROR_ARGUMENT : MEGALO_OK);
        if (changed < DATA)
            assert_contains(megalo_solution_message(solution), parts[changed]);
        assert_int_equal(megalo_solution_status(solution) == MEGALO_STATUS_OPTIMAL,
                         changed == DATA);
        close_world(&world);
        megalo_problem_free(stale);
        megalo_problem_free(problem);
    }
}

/* Only the first rank makes tables. */
static void compare_rank(void *context, int worker)
{
    struct rank *rank = &((struct world *)context)->ranks[worker];
    struct ranks ranks = {worker, 2, 2, maximum, exchange, rank, false};
    struct memory memory;
    struct run run;
    struct model model;
    mlo_memory_init(&memory, NULL);
    mlo_run_init(&run, &memory);
    rank->error = mlo_model_build(&model, rank->problem, &run, worker == 0);
    if (!rank->error)
        rank->error = mlo_compare_problems(&model, &run, &ranks);
    rank->error = rank->error ? rank->error : (megalo_error)shared_get(&run.error);
    mlo_model_release(&model);
}

/* With little memory a rank asks for the terms and the promised costs that the others table. */
static void ranks_with_other_tables_agree(void **state)
{
    (void)state;
    for (int seed = 0; seed < scaled(40); seed++) {
        struct sample *sample = sample_new((struct recipe){
            .seed = (uint64_t)seed, .size = 5, .most_points = 3, .features = WITH_EVERY_FORM});
        megalo_problem *problem = sample_problem(sample);
        struct world world;
        open_world(&world, 2, problem);
        struct memory memory;
        struct pool *pool;
        mlo_memory_init(&memory, NULL);
        assert_ok(mlo_pool_start(&memory, 2, &pool));
        mlo_pool_run(pool, 2, compare_rank, &world);
        mlo_pool_stop(pool);
        assert_ok(world.ranks[0].error);
        close_world(&world);
        megalo_problem_free(problem);
        sample_free(sample);
    }
}

static int fail_on_small_lists(void *user, int32_t entry, int32_t exit, const megalo_list *list,
                               double *cost)
{
    (void)user, (void)entry, (void)exit;
    *cost = 0;
    return megalo_list_size(list) == 3;
}

static void trouble_on_one_rank_ends_all(void **state)
{
    (void)state;
    struct sample *sample = sample_new((struct recipe){.seed = 1, .size = 9, .most_points = 3});
    struct sample *other = sample_new((struct recipe){.seed = 2, .size = 8, .most_points = 3});
    megalo_problem *problem = sample_problem(sample), *failing = sample_problem(sample),
                   *wrong = sample_problem(other);
    assert_ok(megalo_problem_set_job_surcharge_callback(failing, fail_on_small_lists, NULL, 0));
    const struct {
        const megalo_problem *problem;
        const char *option, *value, *message;
        megalo_error error;
    } troubles[] = {{problem, "time_limit", "0", "time limit of 0 s", MEGALO_OK},
                    {problem, "work_limit", "1e4", "work limit", MEGALO_OK},
                    {problem, "memory_limit", "100", "limit of 100 bytes", MEGALO_OK},
                    {problem, "memory_limit", "40K", "on each rank", MEGALO_OK},
                    {problem, "method", "bounded", "only the method full", MEGALO_ERROR_ARGUMENT},
                    {failing, "seed", "1", "callback returned 1", MEGALO_ERROR_CALLBACK},
                    {wrong, "seed", "1", "different problems", MEGALO_ERROR_ARGUMENT},
                    {NULL, "seed", "1", "problem is NULL", MEGALO_ERROR_ARGUMENT}};
    struct world world;
    for (size_t t = 0; t < sizeof troubles / sizeof troubles[0]; t++) {
        open_world(&world, 3, problem);
        world.ranks[t % 3].problem = troubles[t].problem;
        assert_ok(
            megalo_options_set(world.ranks[t % 3].options, troubles[t].option, troubles[t].value));
        const megalo_solution *solution = run_world(&world, troubles[t].error);
        assert_contains(megalo_solution_message(solution), troubles[t].message);
        close_world(&world);
    }
    open_world(&world, 2, problem);
    megalo_solution_free(world.ranks[1].solution);
    world.ranks[1].solution = NULL;
    (void)run_world(&world, MEGALO_ERROR_ARGUMENT);
    assert_int_equal(megalo_solve_on_ranks(problem, NULL, world.ranks[0].solution, 2, 2, 1, maximum,
                                           exchange, NULL),
                     MEGALO_ERROR_ARGUMENT);
    close_world(&world);
    megalo_problem_free(wrong);
    megalo_problem_free(failing);
    megalo_problem_free(problem);
    sample_free(other);
    sample_free(sample);
}

struct rationed {
    struct shared left; /* The allocation that finds zero fails. */
};

static void *ration(void *user, size_t size)
{
    return shared_add(&((struct rationed *)user)->left, -1) == 0 ? NULL : malloc(size);
}

static void release(void *user, void *block, size_t size)
{
    (void)user, (void)size;
    free(block);
}

/* One rank is cancelled after each collective, or fails each allocation; or the transport fails. */
static void every_moment_of_trouble_ends_all(void **state)
{
    (void)state;
    struct sample *sample = sample_new((struct recipe){.seed = 1, .size = 3, .most_points = 3});
    megalo_problem *problem = sample_problem(sample);
    struct rationed rationed = {{-1}};
    megalo_allocator *allocator = megalo_allocator_new(ration, release, &rationed);
    struct world world;
    open_world(&world, 2, problem);
    megalo_solution_free(world.ranks[0].solution);
    world.ranks[0].solution = megalo_solution_new(allocator);
    (void)run_world(&world, MEGALO_OK); /* The first solve also makes room for the route. */
    world.ranks[0].calls = world.ranks[1].calls = 0;
    shared_set(&rationed.left, -1);
    (void)run_world(&world, MEGALO_OK);
    int calls = world.ranks[0].calls, allocations = -1 - (int)shared_get(&rationed.left),
        cancelled = 0;

    for (int moment = 1; moment <= 2 * calls + allocations; moment++) {
        bool breaks = moment > calls && moment <= 2 * calls;
        for (int r = 0; r < 2; r++) {
            world.ranks[r].calls = 0;
            world.ranks[r].failing_call = breaks ? moment - calls : 0;
        }
        world.ranks[1].cancelling_call = moment <= calls ? moment : 0;
        megalo_cancel_reset(world.ranks[1].cancel);
        shared_set(&rationed.left, moment - 2 * calls - 1);
        const megalo_solution *solution = run_world(&world, moment <= calls ? MEGALO_OK
                                                            : breaks        ? MEGALO_ERROR_SYSTEM
                                                                            : MEGALO_ERROR_MEMORY);
        cancelled += megalo_solution_stop(solution) == MEGALO_STOP_CANCELLED;
    }
    assert_true(cancelled > calls / 3);
    close_world(&world);
    megalo_allocator_free(allocator);
    megalo_problem_free(problem);
    sample_free(sample);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ranks_find_the_route_of_one_process),
        cmocka_unit_test(ranks_serve_the_bottleneck),
        cmocka_unit_test(ranks_compare_all_of_the_data),
        cmocka_unit_test(ranks_with_other_tables_agree),
        cmocka_unit_test(trouble_on_one_rank_ends_all),
        cmocka_unit_test(every_moment_of_trouble_ends_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
