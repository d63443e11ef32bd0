/* The full recursion against the literal oracle and brute force. */
#include "support/oracle.h"
#include "support/testing.h"

static bool has_instructions(const char *name)
{
    megalo_options *options = megalo_options_new(NULL);
    bool has = megalo_options_set(options, "instructions", name) == MEGALO_OK;
    megalo_options_free(options);
    return has;
}

static void check_estimate(const megalo_problem *problem, struct truth truth)
{
    megalo_estimate *estimate = megalo_estimate_new(NULL);
    assert_ok(megalo_estimate_compute(estimate, problem, NULL));
    assert_true(megalo_estimate_is_complete(estimate));
    assert_true(megalo_estimate_lists(estimate) == truth.lists);
    assert_true(megalo_estimate_positions(estimate) == truth.positions);
    megalo_estimate_free(estimate);
}

/* Every instruction set, thread count and lane width gives the oracle's cost by one route. */
static double check_sample(struct sample *sample)
{
    static const char *const sets[] = {"portable", "avx2", "avx512", "neon"};
    struct truth truth = oracle_truth(sample);
    megalo_problem *problem = sample_problem(sample);
    megalo_solution *first = solved(problem, options_of("method=full threads=1 narrow_lanes=0"));
    assert_proven(sample, first, truth.optimum);
    assert_true(megalo_solution_statistic(first, "lists") == truth.lists);
    assert_true(truth.lists == 0 ||
                megalo_solution_statistic(first, "positions") == truth.positions);
    check_estimate(problem, truth);

    for (int s = 0; s < 4; s++) {
        if (!has_instructions(sets[s]))
            continue;
        int threads = 1 + (int)((sample->seed + (uint64_t)s) % 4);
        megalo_solution *other =
            solved(problem, options_of("method=full instructions=%s threads=%d", sets[s], threads));
        assert_proven(sample, other, truth.optimum);
        assert_true(same_route(megalo_solution_route(first), megalo_solution_route(other)));
        megalo_solution_free(other);
    }
    megalo_solution_free(first);
    megalo_problem_free(problem);
    sample_free(sample);
    return truth.optimum;
}

static void small_problems_match_brute_force(void **state)
{
    (void)state;
    int infeasible = 0;
    for (int seed = 0; seed < scaled(600); seed++) {
        struct sample *sample = sample_new((struct recipe){.seed = (uint64_t)seed,
                                                           .size = seed % 6,
                                                           .most_points = 1 + seed / 6 % 3,
                                                           .features = WITH_ALL});
        double least = brute_force(sample);
        assert_true(same_cost(check_sample(sample), least));
        infeasible += least == INFINITY;
    }
    assert_in_range(infeasible, scaled(600) / 60, scaled(600) / 3);
}

/* At least half must have a route, or the comparison would say little. */
static void check_series(struct recipe recipe, int count, int size_spread)
{
    int feasible = 0, least_size = recipe.size;
    count = scaled(count);
    for (int i = 0; i < count; i++, recipe.seed++) {
        recipe.size = least_size + i % size_spread;
        feasible += check_sample(sample_new(recipe)) < INFINITY;
    }
    assert_true(2 * feasible >= count);
}

static void larger_problems_match_the_oracle(void **state)
{
    (void)state;
    check_series((struct recipe){.seed = 1000, .size = 6, .most_points = 4, .features = WITH_ALL},
                 160, 5);
}

static void declared_forms_match_the_oracle(void **state)
{
    (void)state;
    const unsigned loads = WITH_NO_CALLBACKS | WITH_LOADS;
    check_series((struct recipe){.seed = 5000, .size = 5, .most_points = 1, .features = loads}, 100,
                 6);
    check_series((struct recipe){.seed = 6000, .size = 4, .most_points = 5, .features = loads}, 100,
                 5);
    check_series(
        (struct recipe){.seed = 7000, .size = 4, .most_points = 3, .features = WITH_EVERY_FORM},
        150, 6);
}

static void one_point_megalopolises_match_the_oracle(void **state)
{
    (void)state;
    check_series(
        (struct recipe){.seed = 2000, .size = 7, .most_points = 1, .features = WITH_NO_CALLBACKS},
        100, 6);
}

static void lists_of_many_words_match_the_oracle(void **state)
{
    (void)state;
    for (int points = 1; points <= 2; points++) {
        struct recipe recipe = {.seed = 3000,
                                .size = 62,
                                .most_points = points,
                                .features = WITH_ALL & ~WITH_FORBIDDEN,
                                .width = 3};
        check_series(recipe, 10, 5);
        recipe.size = 127;
        check_series(recipe, 6, 3);
        recipe.size = 200;
        check_series(recipe, 4, 2);
    }
}

/* More than 64 entries in one megalopolis, and a matrix that is cut into panels. */
static void large_megalopolises_match_the_oracle(void **state)
{
    (void)state;
    const unsigned features = WITH_RULES | WITH_ENDS | WITH_PAIRS | WITH_JOBS;
    check_series(
        (struct recipe){
            .seed = 4000, .size = 8, .most_points = 150, .features = features, .width = 2},
        6, 2);
    check_series((struct recipe){.seed = 4100,
                                 .size = 8,
                                 .most_points = 150,
                                 .features = features | WITH_LOADS,
                                 .width = 2},
                 6, 2);
}

static void hashed_problems_have_their_known_values(void **state)
{
    (void)state;
    static const struct {
        int size, points, pairs, blocked;
        double optimum, lists;
    } known[] = {{1, 3, 0, 0, 93, 1},         {2, 2, 100, 25, 177, 2},
                 {5, 2, 20, 25, 179, 31},     {6, 2, 30, 50, 315, 19},
                 {9, 3, 15, 25, 216, 103},    {12, 3, 15, 40, 317, 111},
                 {14, 2, 12, 70, 437, 6399},  {16, 4, 25, 25, 270, 109},
                 {5, 1, 40, 70, INFINITY, 7}, {10, 1, 30, 60, INFINITY, 49}};
    for (int k = 0; k < 10; k++)
        for (enum form form = FORM_SIMPLE; form <= FORM_BATCH; form++) {
            struct sample *sample = sample_hashed((uint64_t)k + 1, known[k].size, known[k].points,
                                                  known[k].pairs, known[k].blocked, form);
            struct truth truth = oracle_truth(sample);
            assert_true(truth.optimum == known[k].optimum && truth.lists == known[k].lists);
            assert_true(check_sample(sample) == known[k].optimum);
        }
}

/* Under a tight limit few layers are kept, so the trace solves again many times. */
static void the_estimated_memory_is_enough(void **state)
{
    (void)state;
    for (int seed = 0; seed < 30; seed++) {
        bool thin = seed % 2;
        unsigned declared = seed < 12 ? 0 : seed % 3 ? WITH_TERMS | WITH_DEMAND : WITH_LOADS;
        struct sample *sample = sample_new(
            (struct recipe){.seed = (uint64_t)seed,
                            .size = thin       ? 70
                                    : declared ? 13
                                               : 15,
                            .most_points = 1 + seed % 5,
                            .features = WITH_JOBS | WITH_ENDS | WITH_STARTS | WITH_RULES | declared,
                            .width = !thin      ? 0
                                     : declared ? 6
                                                : 9});
        megalo_problem *problem = sample_problem(sample);
        megalo_options *options = options_of("method=full threads=2");
        megalo_estimate *estimate = megalo_estimate_new(NULL);
        assert_ok(megalo_estimate_compute(estimate, problem, options));
        double bytes = megalo_estimate_memory(estimate);

        megalo_solution *roomy = solved(problem, options);
        megalo_solution *tight =
            solved(problem, options_of("method=full threads=2 memory_limit=%.0f", bytes));
        assert_proven(sample, tight, megalo_solution_cost(roomy));
        assert_true(same_route(megalo_solution_route(roomy), megalo_solution_route(tight)));
        assert_true(megalo_solution_statistic(tight, "memory") <= bytes);

        megalo_solution *refused =
            solved(problem, options_of("method=full threads=2 memory_limit=%.0f", bytes / 4));
        if ((declared & WITH_TERMS) && megalo_solution_stop(refused) == MEGALO_STOP_FINISHED) {
            assert_proven(sample, refused, megalo_solution_cost(roomy)); /* Without their sums. */
        } else {
            assert_int_equal(megalo_solution_stop(refused), MEGALO_STOP_MEMORY);
            assert_int_equal(megalo_solution_status(refused), MEGALO_STATUS_UNKNOWN);
            assert_contains(megalo_solution_message(refused), "limit");
        }
        megalo_solution_free(refused);
        megalo_solution_free(tight);
        megalo_solution_free(roomy);
        megalo_estimate_free(estimate);
        megalo_problem_free(problem);
        sample_free(sample);
    }
}

static void a_hopeless_request_is_refused_without_building(void **state)
{
    (void)state;
    struct sample *sample = sample_new((struct recipe){.seed = 1, .size = 60, .most_points = 2});
    megalo_problem *problem = sample_problem(sample);
    megalo_solution *solution = solved(problem, options_of("method=full memory_limit=4G"));
    assert_int_equal(megalo_solution_stop(solution), MEGALO_STOP_MEMORY);
    assert_contains(megalo_solution_message(solution), "1.15e+18 lists, but the limit is 4 GB");
    assert_true(megalo_solution_statistic(solution, "lists") == 0);
    megalo_solution_free(solution);
    megalo_problem_free(problem);
    sample_free(sample);
}

/* A chain has few lists, so it is only their width that stops it. */
static void too_many_megalopolises_stop_it_for_memory(void **state)
{
    (void)state;
    enum { SIZE = 65536 };
    megalo_problem *problem = megalo_problem_new(NULL);
    assert_ok(megalo_problem_add_points(problem, SIZE + 1));
    assert_ok(megalo_problem_set_start(problem, SIZE));
    for (int32_t j = 0, before = -1; j < SIZE; before = j++) {
        assert_ok(megalo_problem_add_megalopolis(problem, &j, 1));
        assert_ok(megalo_problem_add_pairs(problem, &before, &j, j > 0));
    }
    megalo_solution *solution = solved(problem, options_of("method=full"));
    assert_int_equal(megalo_solution_stop(solution), MEGALO_STOP_MEMORY);
    assert_int_equal(megalo_solution_status(solution), MEGALO_STATUS_UNKNOWN);
    assert_contains(megalo_solution_message(solution), "at most 65535 megalopolises, not 65536");
    megalo_solution_free(solution);
    megalo_problem_free(problem);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_problems_match_brute_force),
        cmocka_unit_test(larger_problems_match_the_oracle),
        cmocka_unit_test(declared_forms_match_the_oracle),
        cmocka_unit_test(one_point_megalopolises_match_the_oracle),
        cmocka_unit_test(lists_of_many_words_match_the_oracle),
        cmocka_unit_test(large_megalopolises_match_the_oracle),
        cmocka_unit_test(hashed_problems_have_their_known_values),
        cmocka_unit_test(the_estimated_memory_is_enough),
        cmocka_unit_test(a_hopeless_request_is_refused_without_building),
        cmocka_unit_test(too_many_megalopolises_stop_it_for_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
