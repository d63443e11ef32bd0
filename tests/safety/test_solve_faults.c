/* Every fault in every method, and in estimates and evaluation. */
#include "fault.h"

#include "base/compiler.h"

#include <stdlib.h>

static const char *const methods[] = {"full", "heuristic", "bounded", "auto"};

/* The last is too large to finish, so `auto` must share out its work. */
static const struct recipe recipes[] = {
    {.seed = 1, .size = 6, .most_points = 3, .features = WITH_ALL},
    {.seed = 2, .size = 8, .most_points = 1, .features = WITH_PAIRS | WITH_ENDS},
    {.seed = 4, .size = 6, .most_points = 2, .features = WITH_PAIRS | WITH_LOADS},
    {.seed = 5, .size = 6, .most_points = 2, .features = WITH_JOBS | WITH_TERMS | WITH_DEMAND},
    {.seed = 6, .size = 5, .most_points = 2, .features = WITH_PAIRS | WITH_PROMISES},
    {.seed = 3, .size = 24, .most_points = 3, .features = WITH_JOBS | WITH_RULES | WITH_ANY_SOURCE},
};

struct task {
    struct sample *sample;
    megalo_problem *problem;
    const char *method;
    int threads;
    double cost, bound; /* Of the clean run. */
    double lists;
};

/* Whatever has happened, the solution must not say anything false. */
static void check_truthful(const struct task *task, const megalo_solution *solution)
{
    double cost = megalo_solution_cost(solution), bound = megalo_solution_lower_bound(solution);
    megalo_status status = megalo_solution_status(solution);
    double sum = megalo_solution_statistic(solution, "sum");
    assert_true(same_cost(sample_route_cost(task->sample, megalo_solution_route(solution)), sum));
    assert_true(megalo_problem_objective(task->problem) == MEGALO_OBJECTIVE_SUM ? cost == sum
                                                                                : cost <= sum);
    assert_true(bound <= cost);
    assert_true(bound <= task->cost || same_cost(bound, task->cost));
    assert_true(cost >= task->bound || same_cost(cost, task->bound));
    assert_true((cost < INFINITY) ==
                (status == MEGALO_STATUS_FEASIBLE || status == MEGALO_STATUS_OPTIMAL));
    if (status == MEGALO_STATUS_OPTIMAL || status == MEGALO_STATUS_INFEASIBLE)
        assert_true(bound == cost);
}

static bool solve_once(struct task *task, megalo_options *options, megalo_solution *solution)
{
    megalo_error error = megalo_solve(task->problem, options, solution);
    megalo_stop stop = megalo_solution_stop(solution);
    if (is_clean_run()) {
        task->cost = megalo_solution_cost(solution);
        task->bound = megalo_solution_lower_bound(solution);
    }
    check_truthful(task, solution);
    assert_true((error != MEGALO_OK) == (stop == MEGALO_STOP_ERROR));
    const char *message = megalo_solution_message(solution);
    return !must_repeat(error, message) && !was_stopped(stop, message, options);
}

static void solve(const megalo_allocator *allocator, void *context)
{
    struct task *task = context;
    megalo_options *options =
        options_of("method=%s threads=%d work_limit=3e5", task->method, task->threads);
    expose_options(options);
    MAKE(solution);
    if (!solve_once(task, options, solution))
        assert_true(solve_once(task, options, solution));
    if (!may_differ())
        assert_true(megalo_solution_cost(solution) == task->cost);
    megalo_solution_free(solution);
    megalo_options_free(options);
}

static void estimate_and_evaluate(const megalo_allocator *allocator, void *context)
{
    struct task *task = context;
    megalo_options *options = options_of("threads=1 work_limit=1e7");
    expose_options(options);
    MAKE(estimate);
    STEP(estimate, megalo_estimate_compute(estimate, task->problem, options));
    if (is_clean_run())
        task->lists = megalo_estimate_lists(estimate);
    assert_true(megalo_estimate_is_complete(estimate)
                    ? megalo_estimate_lists(estimate) == task->lists
                    : megalo_estimate_lists(estimate) <= task->lists);
    megalo_estimate_free(estimate);
    megalo_options_free(options);

    /* Each megalopolis by its first job, in an order that need not be allowed. */
    const struct sample *sample = task->sample;
    MAKE(route);
    STEP(route, megalo_route_begin(route, sample_first_point(sample, 0)));
    for (int j = 0; j < sample->size; j++) {
        struct sample_job job = sample->jobs[sample->first_job[j]];
        if (set_has(sample->todo, j))
            STEP(route, megalo_route_append(route, j, job.entry, job.exit));
    }
    double cost = NAN, expected = sample_route_cost(sample, route);
    if (expected < INFINITY) {
        STEP(route, megalo_route_evaluate(route, task->problem, &cost));
        assert_true(same_cost(cost, expected));
    }
    megalo_route_free(route);
}

/* Takes the sample. */
static void sweep_sample(enum fault fault, struct sample *sample, int threads, int *noticed)
{
    sample->on_call = expose_callback;
    struct task task = {.sample = sample, .problem = sample_problem(sample), .threads = threads};
    for (size_t m = 0; m < COUNT_OF(methods); m++) {
        task.method = methods[m];
        /* It would be refused at once, with or without a fault. */
        if (m > 0 || sample->size < 20)
            noticed[m] += sweep(fault, solve, &task);
    }
    if (threads == 1)
        sweep(fault, estimate_and_evaluate, &task);
    megalo_problem_free(task.problem);
    sample_free(sample);
}

/* Its probes clear stops of their own, and must not clear the caller's. */
static void sweep_bottleneck(enum fault fault)
{
    struct sample *sample = sample_hashed(3, 3, 2, 0, 0, FORM_SIMPLE);
    sample->on_call = expose_callback;
    struct task task = {
        .sample = sample, .problem = sample_problem(sample), .method = "auto", .threads = 1};
    assert_ok(megalo_problem_set_objective(task.problem, MEGALO_OBJECTIVE_BOTTLENECK));
    assert_true(sweep(fault, solve, &task) > 0);
    task.method = "full";
    assert_true(sweep(fault, solve, &task) > 0);
    megalo_problem_free(task.problem);
    sample_free(sample);
}

static void sweep_samples(enum fault fault, int threads)
{
    int noticed[COUNT_OF(methods)] = {0};
    if (threads == 1)
        sweep_bottleneck(fault);
    sweep_sample(fault, sample_hashed(1, 5, 2, 10, 0, FORM_SIMPLE), threads, noticed);
    for (size_t r = 0; r < COUNT_OF(recipes) && (threads == 1 || is_thorough()); r++)
        sweep_sample(fault, sample_new(recipes[r]), threads, noticed);
    for (int seed = 10; seed < 22 && is_thorough(); seed++) {
        struct recipe recipe = {.seed = seed,
                                .size = 6,
                                .most_points = 3,
                                .features = seed % 2 ? WITH_ALL : WITH_EVERY_FORM};
        sweep_sample(fault, sample_new(recipe), threads, noticed);
    }
    /* Callbacks that are safe for it run on the other threads, and so fail there. */
    struct sample *shared = sample_hashed(2, 6, 2, 0, 10, FORM_BATCH);
    shared->move_surcharge.flags |= MEGALO_THREAD_SAFE;
    shared->job_surcharge.flags |= MEGALO_THREAD_SAFE;
    shared->constraint.flags |= MEGALO_THREAD_SAFE;
    shared->finish_cost.flags |= MEGALO_THREAD_SAFE;
    sweep_sample(fault, shared, threads, noticed);
    for (size_t m = 0; m < COUNT_OF(methods); m++) {
        print_message("%s on %d: %d faults met\n", methods[m], threads, noticed[m]);
        assert_true(noticed[m] > 0);
    }
}

static void every_method_survives(void **state)
{
    enum fault fault = *(const enum fault *)*state;
    if (fault != FAULT_THREAD)
        sweep_samples(fault, 1);
    sweep_samples(fault, 3);
}

#define TEST_OF(fault) FAULT_TEST(fault, every_method_survives)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST_OF(FAULT_ALLOCATION), TEST_OF(FAULT_EXHAUSTION), TEST_OF(FAULT_THREAD),
        TEST_OF(FAULT_CALLBACK),   TEST_OF(FAULT_COST),       TEST_OF(FAULT_CANCEL),
        TEST_OF(FAULT_PROGRESS),   TEST_OF(FAULT_DEADLINE),   TEST_OF(FAULT_MEMORY_LIMIT),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
