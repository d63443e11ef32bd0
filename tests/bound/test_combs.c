/* Combs hold for every route, and close the gap that rows of like parts leave. */
#include "bound/fixed/fixed.h"
#include "bound/recursion.h"
#include "rig.h"

static struct sample *closed_sample(uint64_t seed, int size, int most_points)
{
    struct sample *sample = sample_new((struct recipe){
        .seed = seed, .size = size, .most_points = most_points, .costs = COSTS_SMALL_WHOLE});
    sample->closed = true;
    return sample;
}

/* With the entries as the costs of the moves, the optimum is the fewest that a route makes. */
static void check_entries(uint64_t seed, int teeth, int handles, int spare)
{
    struct sample *sample = closed_sample(seed, teeth * (handles + 1) - 1 + spare, 1 + spare);
    struct random random = {seed};
    struct rig rig;
    struct relaxation relaxation;
    rig_start(&rig, sample, 1, true);
    assert_ok(mlo_relaxation_init(&relaxation, &rig.model, &rig.run, INFINITY));
    assert_true(add_random_comb(&relaxation.combs, teeth, handles, &random));
    const struct comb *comb = relaxation.combs.items;
    const int *points = rig.model.exit_point;
    for (int tail = 0; tail < rig.model.exit_count; tail++)
        for (int head = 0; head < rig.model.exit_count; head++)
            sample->matrix[points[tail] * sample->point_count + points[head]] =
                comb_entries(comb->parts[tail], comb->parts[head]);
    megalo_problem *problem = sample_problem(sample);
    double fewest = full_optimum(problem);
    assert_true(spare > 0 ? fewest >= comb->entries : fewest == comb->entries);
    megalo_problem_free(problem);
    mlo_relaxation_release(&relaxation);
    rig_stop(&rig);
    sample_free(sample);
}

static void every_route_makes_the_entries(void **state)
{
    (void)state;
    static const int shapes[][2] = {{3, 1}, {3, 2}, {3, 3}, {3, 4}, {5, 1}, {5, 2}, {7, 1}};
    for (int i = 0; i < 7 + scaled(35); i++)
        check_entries((uint64_t)i, shapes[i % 7][0], shapes[i % 7][1], i / 7 % 3);
}

static void what_is_no_comb_is_refused(void **state)
{
    (void)state;
    struct sample *sample = closed_sample(1, 8, 1);
    struct random random = {1};
    struct rig rig;
    struct relaxation relaxation;
    rig_start(&rig, sample, 1, true);
    assert_ok(mlo_relaxation_init(&relaxation, &rig.model, &rig.run, INFINITY));
    struct combs *combs = &relaxation.combs;
    assert_false(add_random_comb(combs, 4, 1, &random));
    assert_false(add_random_comb(combs, 5, 1, &random)); /* A tooth lacks a side. */
    struct comb_part parts[9] = {{0, 1}, {0, 2}, {0, 3}, {2, 1}, {2, 2}, {2, 3}, {1, 1}, {1, 2}};
    assert_false(mlo_combs_add(combs, parts)); /* A tooth lacks a depth. */
    parts[8] = (struct comb_part){1, 3};
    assert_true(mlo_combs_add(combs, parts));
    assert_false(mlo_combs_add(combs, parts));
    mlo_relaxation_release(&relaxation);
    rig_stop(&rig);
    sample_free(sample);
}

/* Three rows that lie far apart. Each part has its points close together. */
static struct sample *rows_sample(uint64_t seed)
{
    enum { ROW = 5, POINTS = 2 };
    struct sample *sample = closed_sample(seed, 3 * ROW, 1 + (int)(seed % POINTS));
    struct random random = {seed};
    double x[3 * ROW * POINTS + 8] = {-10}, y[COUNT_OF(x)] = {0};
    for (int j = 0; j < sample->size; j++)
        for (int p = sample->first_point[j]; p < sample->first_point[j + 1]; p++) {
            int row = j / ROW;
            x[p] = j % ROW * 30 + random_below(&random, 6);
            y[p] = row * 45 + random_below(&random, 6);
        }
    for (int a = 0; a < sample->point_count; a++)
        for (int b = 0; b < sample->point_count; b++)
            sample->matrix[a * sample->point_count + b] = hypot(x[a] - x[b], y[a] - y[b]);
    return sample;
}

/* Returns the first bound on the whole problem. Passes of every width must then hold too. */
static double prove_rows(const struct sample *sample, bool with_combs, double optimum)
{
    struct rig rig;
    rig_start(&rig, sample, 1, true);
    struct fixed_bound fixed = {
        .bound = {&mlo_fixed_bound, &rig.model, &rig.run, &rig.best, .share = 1}};
    assert_ok(mlo_fixed_bound.begin(&fixed.bound));
    fixed.relaxation.combs.room *= with_combs;
    struct slice slice = mlo_slice_of(&rig.run, 1), endless = slice;
    slice.work = 5e6;
    assert_ok(mlo_fixed_bound.tighten(&fixed.bound, &slice));
    for (int width = 1; !incumbent_settled(&rig.best); width *= 4) {
        struct pass pass = {.width = width, .slice = &endless};
        assert_ok(mlo_fixed_bound.open(&fixed.bound));
        assert_ok(mlo_pass_run(&fixed.bound, &pass));
        mlo_fixed_bound.close(&fixed.bound);
        assert_true(rig.best.lower_bound * (1 - OPTIMALITY_TOLERANCE) <= optimum);
    }
    mlo_fixed_bound.release(&fixed.bound);
    rig_stop(&rig);
    return fixed.bound.root;
}

static void combs_raise_the_bound_on_three_rows(void **state)
{
    (void)state;
    double gaps[2] = {0};
    for (int i = 0; i < 4 + scaled(40); i++) {
        struct sample *sample = rows_sample((uint64_t)i);
        megalo_problem *problem = sample_problem(sample);
        double optimum = full_optimum(problem);
        for (int with_combs = 0; with_combs < 2; with_combs++)
            gaps[with_combs] += optimum - prove_rows(sample, with_combs, optimum);
        megalo_problem_free(problem);
        sample_free(sample);
    }
    assert_true(gaps[1] < 0.7 * gaps[0]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_route_makes_the_entries),
        cmocka_unit_test(what_is_no_comb_is_refused),
        cmocka_unit_test(combs_raise_the_bound_on_three_rows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
