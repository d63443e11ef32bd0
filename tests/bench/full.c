/* Speed of the full recursion, as ratios to what this machine can do in the same run.
 *
 *   bench_full rate FILE...   add-and-min steps a second, on one thread and on two
 *   bench_full rules FILE     time with declared rules against time without
 *   bench_full loads FILE     time with loads against time with real fixed costs
 *   bench_full jumps FILE     the same for terms with a curve
 *   bench_full doses SOURCES  the radiation example with terms and with batch callbacks
 *   bench_full callbacks      simple and batch callbacks against the literal oracle
 *
 * A FILE must have a matrix of whole costs. "Foreseen" is the library's own estimate of the time.
 */
#include "base/random.h"
#include "base/run.h"
#include "base/system.h"
#include "full_timing.h"
#include "kernel/kernel.h"
#include "support/oracle.h"

#include <stdio.h>
#include <stdlib.h>

enum { ROWS = 64, STRIPS = 8, PRODUCTS = 400000 };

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
    for (int r = 0; r < 2 * repeat_count(); r++) {
        double started = mlo_now();
        mlo_pool_run(pool, threads, run_bare_kernel, (void *)mlo_kernels(INSTRUCTIONS_AUTO));
        seconds = fmin(seconds, mlo_now() - started);
    }
    mlo_pool_stop(pool);
    return (double)threads * PRODUCTS * ROWS * STRIPS * 8 / seconds;
}

/* Each rate counts the steps of the exact form, however many a rounded one takes. */
static void report_rate(const megalo_problem *problem)
{
    double bare = bare_rate(1), operations = 0;
    printf("  bare %s kernel, doubles: %.1f G/s, x%.2f with a second thread\n",
           mlo_kernels(INSTRUCTIONS_AUTO)->name, bare / 1e9, bare_rate(2) / bare);
    megalo_problem *real = with_real_costs(problem, false), *tied = with_real_costs(problem, true);
    const struct {
        const char *title;
        const megalo_problem *problem;
        bool narrow;
    } cases[] = {{"real costs in doubles", real, false},
                 {"real costs", real, true},
                 {"real costs with ties", tied, true},
                 {"whole costs", problem, true}};
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        int repeats = cases[c].narrow ? repeat_count() : 1;
        struct timing one = time_solve(cases[c].problem, 1, cases[c].narrow, repeats);
        operations = c == 0 ? one.operations : operations;
        printf("  %-22s cost %.12g in %.2f s, %.2f of bare; foreseen %.2f s", cases[c].title,
               one.cost, one.seconds, operations / one.seconds / bare, one.foreseen);
        if (c % 2 == 1)
            printf("; x%.2f with a second thread",
                   one.seconds / time_solve(cases[c].problem, 2, true, repeats).seconds);
        printf("\n");
    }
    megalo_problem_free(tied);
    megalo_problem_free(real);
}

/* The two problems take turns, so that a slow spell of the machine hits both. */
static void report_rules(const megalo_problem *plain)
{
    megalo_problem *ruled = megalo_problem_copy(plain);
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
        for (int r = 0; r < 2 * repeat_count(); r++) {
            without = fmin(without, time_solve(plain, 1, 1, 1).seconds);
            with = fmin(with, time_solve(ruled, 1, 1, 1).seconds);
        }
        printf("  %d rules: %.3f s against %.3f s, x%.2f\n", megalo_problem_rule_count(ruled), with,
               without, with / without);
    }
    megalo_problem_free(ruled);
}

static void report_callbacks(void)
{
    for (enum form form = FORM_SIMPLE; form <= FORM_BATCH; form++) {
        struct sample *sample = sample_hashed(1, 16, 5, 3, 25, form);
        megalo_problem *problem = sample_problem(sample);
        double started = mlo_now();
        struct truth truth = oracle_truth(sample);
        double oracle_seconds = mlo_now() - started;
        struct timing timing = time_solve(problem, 1, 1, repeat_count());
        printf("%s callbacks, %g lists: cost %g in %.2f s, foreseen %.2f s; oracle %g in %.2f s, "
               "x%.1f\n",
               form == FORM_SIMPLE ? "simple" : "batch", truth.lists, timing.cost, timing.seconds,
               timing.foreseen, truth.optimum, oracle_seconds, oracle_seconds / timing.seconds);
        megalo_problem_free(problem);
        sample_free(sample);
    }
}

static int report_files(void (*report)(const megalo_problem *), char **files, int count)
{
    megalo_instance *instance = megalo_instance_new(NULL);
    int file = 0;
    for (; file < count && megalo_instance_read(instance, files[file]) == MEGALO_OK; file++) {
        puts(files[file]);
        report(megalo_instance_problem(instance));
    }
    if (file < count)
        (void)fprintf(stderr, "%s\n", megalo_instance_message(instance));
    megalo_instance_free(instance);
    return file < count ? 2 : 0;
}

int main(int count, char **arguments)
{
    static const struct {
        const char *name;
        void (*report)(const megalo_problem *);
    } on_files[] = {{"rate", report_rate},
                    {"rules", report_rules},
                    {"loads", report_loads},
                    {"jumps", report_curved_terms}};
    const char *what = count > 1 ? arguments[1] : "";
    for (size_t i = 0; count > 2 && i < COUNT_OF(on_files); i++)
        if (strcmp(what, on_files[i].name) == 0)
            return report_files(on_files[i].report, arguments + 2, count - 2);
    long sources = count == 3 && strcmp(what, "doses") == 0 ? strtol(arguments[2], NULL, 10) : 0;
    if (sources >= 1 && sources <= 30) {
        report_doses((int)sources);
    } else if (strcmp(what, "callbacks") == 0) {
        report_callbacks();
    } else {
        (void)fputs("usage: bench_full rate|rules|loads|jumps FILE... | doses 1..30 | callbacks\n",
                    stderr);
        return 2;
    }
    return 0;
}
