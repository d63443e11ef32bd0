/* A window must price a stretch as the whole route does, whatever depends on the list. */
#include "base/random.h"
#include "dp/full.h"
#include "solve/options.h"
#include "support/testing.h"

enum { SIZE = 8 };

/* The least cost of the route over all ways to fill steps `step` to `past` - 1 with these members.
 */
static double best_filling(struct pricer *pricer, int start, int *route, int step, int past,
                           unsigned members)
{
    if (step == past)
        return mlo_price_route(pricer, start, route);
    double least = INFINITY;
    for (int job = 0; job < pricer->model->job_count; job++) {
        unsigned member = 1U << model_job_owner(pricer->model, job);
        route[step] = job;
        if (members & member)
            least =
                fmin(least, best_filling(pricer, start, route, step + 1, past, members ^ member));
    }
    return least;
}

static void check_window(struct incumbent *whole, int from, int count)
{
    struct run *run = whole->pricer.run;
    const struct model *model = whole->pricer.model;
    struct model window;
    struct incumbent best;
    const int *whole_job;
    assert_ok(
        mlo_model_window(&window, model, run, whole->start, whole->jobs, from, count, &whole_job));
    mlo_incumbent_init(&best, &window, run, &window.arena);
    assert_ok(mlo_full_solve(&window, run, &best));
    assert_true(best.cost < INFINITY);

    int route[SIZE];
    unsigned members = 0;
    memcpy(route, whole->jobs, (size_t)model->size * sizeof *route);
    for (int i = 0; i < count; i++) {
        members |= 1U << model_job_owner(model, route[from + i]);
        route[from + i] = whole_job[best.jobs[i]];
    }
    double cost = mlo_price_route(&whole->pricer, whole->start, route);
    assert_true(same_cost(
        cost, best_filling(&whole->pricer, whole->start, route, from, from + count, members)));
    mlo_model_release(&window);
}

static void windows_are_solved_exactly(void **state)
{
    (void)state;
    struct random random = {1};
    int checked = 0;
    for (uint64_t seed = 0; seed < 800; seed++) {
        struct sample *sample =
            sample_new((struct recipe){.seed = seed,
                                       .size = SIZE,
                                       .most_points = 3,
                                       .features = seed % 4 < 2 ? WITH_ALL : WITH_EVERY_FORM});
        megalo_problem *problem = sample_problem(sample);
        struct memory memory;
        struct run run;
        struct model model;
        struct incumbent best;
        mlo_memory_init(&memory, NULL);
        mlo_options_start_run(NULL, &memory, &run);
        assert_ok(mlo_model_build(&model, problem, &run, seed % 2));
        mlo_incumbent_init(&best, &model, &run, &model.arena);
        assert_ok(mlo_full_solve(&model, &run, &best));
        if (best.cost < INFINITY) {
            int count = 1 + random_below(&random, 4);
            check_window(&best, random_below(&random, model.size - count + 1), count);
            checked++;
        }
        mlo_model_release(&model);
        assert_int_equal(shared_get(&memory.used), 0);
        megalo_problem_free(problem);
        sample_free(sample);
    }
    assert_true(checked > 200);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(windows_are_solved_exactly)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
