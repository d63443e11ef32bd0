/* Speed of the full recursion, as ratios to what this machine can do in the same run.
 *
 *   bench_full rate FILE...   add-and-min steps a second, on one thread and on two
 *   bench_full rules FILE     time with declared rules against time without
 *   bench_full callbacks      simple and batch callbacks against the literal oracle
 */
#include "base/random.h"
#include "base/run.h"
#include "base/system.h"
#include "kernel/kernel.h"
#include "support/oracle.h"
#include "support/testing.h"

#include <stdio.h>
#include <stdlib.h>

enum { REPEATS = 3, ROWS = 64, STRIPS = 8, PRODUCTS = 400000 };

/* The best of a few runs, since noise only ever adds time. */
struct timing {
    double seconds, operations, cost;
};

static struct timing time_solve(const megalo_problem *problem, int threads, int narrow, int repeats)
{
    struct timing timing = {.seconds = INFINITY};
    for (int r = 0; r < repeats; r++) {
        megalo_solution *solution =
            solved(problem, options_of("method=full threads=%d narrow_lanes=%d", threads, narrow));
        timing.seconds = fmin(timing.seconds, megalo_solution_statistic(solution, "seconds"));
        timing.operations = megalo_solution_statistic(solution, "operations");
        timing.cost = megalo_solution_cost(solution);
        megalo_solution_free(solution);
    }
    return timing;
}

/* The widest kernel, in doubles, on a matrix of 32 KB. */
static void run_bare_kernel(void *context, int worker)
{
    (void)worker;
    const struct kernels *kernels = context;
    _Alignas(STRIP_BYTES) double matrix[ROWS * STRIPS * 8] = {0}, out[STRIPS * 8];
    double weights[ROWS] = {0};
    uint32_t rows[ROWS], strips[STRIPS];
    for (uint32_t r = 0; r < ROWS; r++) {
        rows[r] = r * STRIPS;
        strips[r % STRIPS] = r % STRIPS;
    }
    for (int p = 0; p < PRODUCTS; p++)
        kernels->min_plus[LANE_F64](out, matrix, strips, STRIPS, rows, weights, ROWS);
}

static double bare_rate(int threads)
{
    struct memory memory;
    struct pool *pool;
    mlo_memory_init(&memory, NULL);
    if (mlo_pool_start(&memory, threads, &pool) != MEGALO_OK)
        return NAN;
    double seconds = INFINITY;
    for (int r = 0; r < 2 * REPEATS; r++) {
        double started = mlo_now();
        mlo_pool_run(pool, threads, run_bare_kernel, (void *)mlo_kernels(INSTRUCTIONS_AUTO));
        seconds = fmin(seconds, mlo_now() - started);
    }
    mlo_pool_stop(pool);
    return (double)threads * PRODUCTS * ROWS * STRIPS * 8 / seconds;
}

static void report_rate(const megalo_problem *problem)
{
    double bare = bare_rate(1);
    printf("  bare %s kernel, doubles: %.1f G/s, x%.2f with a second thread\n",
           mlo_kernels(INSTRUCTIONS_AUTO)->name, bare / 1e9, bare_rate(2) / bare);
    for (int narrow = 1; narrow >= 0; narrow--) {
        int repeats = narrow ? REPEATS : 1;
        struct timing one = time_solve(problem, 1, narrow, repeats),
                      two = time_solve(problem, 2, narrow, repeats);
        double rate = one.operations / one.seconds;
        printf("  %s: cost %g in %.2f s, %.1f G/s = %.2f of bare, x%.2f with a second thread\n",
               narrow ? "default lanes" : "doubles forced", one.cost, one.seconds, rate / 1e9,
               rate / bare, one.seconds / two.seconds);
    }
}

/* The two problems take turns, so that a slow spell of the machine hits both. */
static void report_rules(const megalo_problem *plain, megalo_problem *ruled)
{
    struct random random = {1};
    int points = megalo_problem_point_count(ruled), size = megalo_problem_megalopolis_count(ruled);
    static const double per_point[] = {0.05, 0.5};
    for (size_t level = 0; level < COUNT_OF(per_point); level++) {
        while (megalo_problem_rule_count(ruled) < per_point[level] * points) {
            int point = random_below(&random, points);
            if (megalo_problem_megalopolis_of(ruled, point) >= 0)
                assert_ok(megalo_problem_add_rule(ruled, MEGALO_CLOSED_ONCE_DONE, point,
                                                  random_below(&random, size)));
        }
        double without = INFINITY, with = INFINITY;
        for (int r = 0; r < 2 * REPEATS; r++) {
            without = fmin(without, time_solve(plain, 1, 1, 1).seconds);
            with = fmin(with, time_solve(ruled, 1, 1, 1).seconds);
        }
        printf("  %d rules: %.3f s against %.3f s, x%.2f\n", megalo_problem_rule_count(ruled), with,
               without, with / without);
    }
}

static void report_callbacks(void)
{
    for (enum form form = FORM_SIMPLE; form <= FORM_BATCH; form++) {
        struct sample *sample = sample_hashed(1, 16, 5, 3, 25, form);
        megalo_problem *problem = sample_problem(sample);
        double started = mlo_now();
        struct truth truth = oracle_truth(sample);
        double oracle_seconds = mlo_now() - started;
        struct timing timing = time_solve(problem, 1, 1, REPEATS);
        printf("%s callbacks, %g lists: cost %g in %.2f s; oracle %g in %.2f s, x%.1f\n",
               form == FORM_SIMPLE ? "simple" : "batch", truth.lists, timing.cost, timing.seconds,
               truth.optimum, oracle_seconds, oracle_seconds / timing.seconds);
        megalo_problem_free(problem);
        sample_free(sample);
    }
}

int main(int count, char **arguments)
{
    const char *what = count > 1 ? arguments[1] : "";
    if (strcmp(what, "callbacks") == 0) {
        report_callbacks();
        return 0;
    }
    if (count < 3 || (strcmp(what, "rate") != 0 && strcmp(what, "rules") != 0)) {
        (void)fputs("usage: bench_full rate FILE... | rules FILE... | callbacks\n", stderr);
        return 2;
    }
    megalo_instance *instance = megalo_instance_new(NULL), *copy = megalo_instance_new(NULL);
    int file = 2;
    for (; file < count && megalo_instance_read(instance, arguments[file]) == MEGALO_OK; file++) {
        puts(arguments[file]);
        if (strcmp(what, "rate") == 0)
            report_rate(megalo_instance_problem(instance));
        else if (megalo_instance_read(copy, arguments[file]) == MEGALO_OK)
            report_rules(megalo_instance_problem(instance), megalo_instance_problem(copy));
    }
    if (file < count)
        (void)fprintf(stderr, "%s\n", megalo_instance_message(instance));
    megalo_instance_free(copy);
    megalo_instance_free(instance);
    return file < count ? 2 : 0;
}
