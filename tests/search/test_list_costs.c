/* The heuristic on costs that depend on the list, at sizes where only the search can find the
 * optimum, and that is known from the problem's shape. */
#include "base/random.h"
#include "search/layout.h"
#include "support/testing.h"

#include <stdio.h>
#include <stdlib.h>

static double searched_cost(const megalo_problem *problem, int threads, double work)
{
    megalo_solution *solution =
        solved(problem, options_of("method=heuristic threads=%d work_limit=%.0f", threads, work));
    double cost = megalo_solution_cost(solution);
    megalo_solution_free(solution);
    return cost;
}

static int waiting_on_grid(void *user, int32_t from, int32_t to, const megalo_list *list,
                           double *cost)
{
    const double *a = (const double *)user + 2 * from, *b = (const double *)user + 2 * to;
    *cost = hypot(a[0] - b[0], a[1] - b[1]) * megalo_list_size(list);
    return 0;
}

/* The best route through a grid takes one pitch for each point, whatever scales its moves. */
static double excess_latency(int side, bool by_callback, double work)
{
    int size = side * side;
    struct layout_map map;
    megalo_problem *problem = mapped_layout_problem((struct layout){.side = side, .jobs = 1}, &map);
    double *ones = must_allocate((size_t)size, sizeof *ones);
    for (int j = 0; j < size; j++)
        ones[j] = 1;
    if (by_callback)
        assert_ok(megalo_problem_set_move_surcharge_callback(problem, waiting_on_grid,
                                                             map.coordinates, MEGALO_THREAD_SAFE));
    else
        assert_ok(megalo_problem_add_load(problem, ones, size, 0, 1));
    double cost = searched_cost(problem, 2, work);
    free(ones);
    megalo_problem_free(problem);
    layout_map_free(&map);
    return cost / (LAYOUT_PITCH * size * (size + 3) / 2) - 1;
}

static void latency_is_low_by_a_load_or_a_callback(void **state)
{
    (void)state;
    assert_true(excess_latency(9, false, 4e7) == 0);
    assert_true(excess_latency(9, true, 6e7) < 0.001);
    assert_true(excess_latency(50, false, 1e8) < 0.04);
}

struct task {
    double time, weight;
};

static int by_urgency(const void *a, const void *b)
{
    const struct task *x = a, *y = b;
    return (x->time * y->weight > y->time * x->weight) -
           (x->time * y->weight < y->time * x->weight);
}

/* One point for each task, and no cost of moving; point 0 is the start. */
static megalo_problem *task_problem(struct task *tasks, int size, bool with_load)
{
    megalo_problem *problem = megalo_problem_new(NULL);
    struct random random = {(uint64_t)size};
    double *times = must_allocate((size_t)size, sizeof *times), total = 0;
    assert_ok(megalo_problem_add_points(problem, size + 1));
    assert_ok(megalo_problem_set_start(problem, 0));
    for (int32_t point = 1; point <= size; point++) {
        assert_ok(megalo_problem_add_megalopolis(problem, &point, 1));
        tasks[point - 1].time = 1 + random_below(&random, 20);
        tasks[point - 1].weight = 1 + random_below(&random, 20);
        times[point - 1] = -tasks[point - 1].time;
        total += tasks[point - 1].time;
    }
    /* The load is the time at which a task begins. */
    if (with_load)
        assert_ok(megalo_problem_add_load(problem, times, size, total, 0));
    free(times);
    return problem;
}

/* Each task pays its weight for the time until it begins. Smith's rule gives the best order. */
static double excess_waiting(int size, bool by_terms, double work)
{
    struct task *tasks = must_allocate((size_t)size, sizeof *tasks);
    int32_t *all = must_allocate((size_t)size, sizeof *all);
    double *amounts = must_allocate((size_t)size, sizeof *amounts);
    megalo_problem *problem = task_problem(tasks, size, !by_terms);
    for (int j = 0; j < size; j++) {
        for (int k = 0; by_terms && k < size; k++) {
            all[k] = k;
            amounts[k] = tasks[j].weight * tasks[k].time;
        }
        const double knots[] = {0, 0, 20 * size, 20 * size * tasks[j].weight};
        assert_ok(by_terms ? megalo_problem_add_term(problem, MEGALO_JOB, j + 1, j + 1,
                                                     MEGALO_ONCE_DONE, all, amounts, size, NULL, 0)
                           : megalo_problem_set_load_curve(problem, 0, j, knots, 2));
    }
    double cost = searched_cost(problem, 2, work), least = 0, now = 0;
    qsort(tasks, (size_t)size, sizeof *tasks, by_urgency);
    for (int j = 0; j < size; j++) {
        least += tasks[j].weight * now;
        now += tasks[j].time;
    }
    megalo_problem_free(problem);
    free(amounts);
    free(all);
    free(tasks);
    return cost / least - 1;
}

static void tasks_are_ordered_by_curves_or_terms(void **state)
{
    (void)state;
    assert_true(excess_waiting(80, false, 3e7) == 0);
    assert_true(excess_waiting(50, true, 4e7) < 1e-4);
    assert_true(excess_waiting(2000, false, 1e8) < 0.01);
}

/* Each task must begin within a span around its time in one hidden order. */
static double cost_within_spans(int size, double before, double after, double work)
{
    struct task *tasks = must_allocate((size_t)size, sizeof *tasks);
    megalo_problem *problem = task_problem(tasks, size, true);
    double now = 0;
    for (int i = 0, j = 0; i < size; i++, j = (j + 37) % size) {
        const double knots[] = {now - before, 1, now + after, 1};
        assert_ok(megalo_problem_set_load_curve(problem, 0, j, knots, 2));
        now += tasks[j].time;
    }
    double cost = searched_cost(problem, 2, work);
    megalo_problem_free(problem);
    free(tasks);
    return cost;
}

static void narrow_limits_on_a_load_are_met(void **state)
{
    (void)state;
    assert_true(cost_within_spans(100, 15, 15, 2e7) == 100);
    assert_true(cost_within_spans(600, 40, 40, 4e7) == 600);
    assert_true(cost_within_spans(3000, 1e6, 0, 4e7) == 3000);
}

static double layout_cost(struct layout layout, double work)
{
    struct layout_map map;
    megalo_problem *problem = mapped_layout_problem(layout, &map);
    double cost = searched_cost(problem, 2, work);
    megalo_problem_free(problem);
    layout_map_free(&map);
    return cost;
}

static void dear_jumps_are_avoided_at_any_size(void **state)
{
    (void)state;
    for (int side = 6; side <= 24; side += 18) {
        struct layout layout = {.side = side, .holes = 2, .jobs = 8, .jitter = 1};
        double plain = layout_cost(layout, 4e7);
        layout.lift = layout.breach = plain;
        assert_true(layout_cost(layout, side * 1e7) < 1.08 * plain);
    }
}

static void runs_repeat_with_every_form(void **state)
{
    (void)state;
    int routes = 0;
    for (int seed = 0; seed < 16; seed++) {
        struct sample *sample = sample_new(
            (struct recipe){.seed = (uint64_t)seed,
                            .size = 30,
                            .most_points = 1 + seed % 3,
                            .features = WITH_EVERY_FORM & ~WITH_FORBIDDEN &
                                        ~(seed % 4 ? WITH_SURCHARGES | WITH_CONSTRAINT : 0),
                            .costs = COSTS_REAL});
        megalo_problem *problem = sample_problem(sample);
        megalo_solution *runs[2];
        for (int i = 0; i < 2; i++)
            runs[i] = solved(
                problem, options_of("method=heuristic threads=%d work_limit=6e6", 1 + seed % 3));
        double cost = megalo_solution_cost(runs[0]);
        assert_true(cost == megalo_solution_cost(runs[1]));
        if (cost < INFINITY) {
            assert_true(same_cost(sample_route_cost(sample, megalo_solution_route(runs[0])), cost));
            assert_true(same_route(megalo_solution_route(runs[0]), megalo_solution_route(runs[1])));
            routes++;
        }
        megalo_solution_free(runs[0]);
        megalo_solution_free(runs[1]);
        megalo_problem_free(problem);
        sample_free(sample);
    }
    assert_true(routes >= 8);
}

static void public_files_reach_their_optima(void **state)
{
    (void)state;
    static const struct {
        const char *file, *objective;
        double optimum, work;
    } cases[] = {{"latency/st70.tsp", "latency", 20557, 2e8},
                 {"draft/gr48_50_1.tspdl", NULL, 6096, 2e8},
                 {"tardiness/wt50_013.json", NULL, 45383, 1e8}};
    const char *data = getenv("MEGALO_DATA");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char path[1024];
        (void)snprintf(path, sizeof path, "%s/%s", data ? data : "", cases[i].file);
        FILE *file = data ? fopen(path, "r") : NULL;
        if (!file) {
            skip();
            return;
        }
        (void)fclose(file);
        megalo_instance *instance = megalo_instance_new(NULL);
        assert_ok(megalo_instance_set_objective(instance, cases[i].objective));
        assert_ok(megalo_instance_read(instance, path));
        assert_true(searched_cost(megalo_instance_problem(instance), 2, cases[i].work) ==
                    cases[i].optimum);
        megalo_instance_free(instance);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(latency_is_low_by_a_load_or_a_callback),
        cmocka_unit_test(tasks_are_ordered_by_curves_or_terms),
        cmocka_unit_test(narrow_limits_on_a_load_are_met),
        cmocka_unit_test(dear_jumps_are_avoided_at_any_size),
        cmocka_unit_test(runs_repeat_with_every_form),
        cmocka_unit_test(public_files_reach_their_optima),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
