/* What promised callbacks become, and what happens when they break their word. */
#include "model/model.h"
#include "support/testing.h"

enum { SIZE = 9, POINTS = SIZE + 1 };

/* Point j + 1 is megalopolis j, and all lie on a line. */
static megalo_problem *line_problem(void)
{
    megalo_problem *problem = megalo_problem_new(NULL);
    double matrix[POINTS * POINTS];
    for (int a = 0; a < POINTS; a++)
        for (int b = 0; b < POINTS; b++)
            matrix[a * POINTS + b] = fabs((double)(a - b));
    assert_ok(megalo_problem_add_points(problem, POINTS));
    for (int32_t point = 1; point < POINTS; point++)
        assert_ok(megalo_problem_add_megalopolis(problem, &point, 1));
    assert_ok(megalo_problem_set_matrix(problem, matrix, POINTS));
    assert_ok(megalo_problem_set_start(problem, 0));
    return problem;
}

typedef double (*formula)(int from, int to, const megalo_list *list);

static int surcharge(void *user, int32_t from, int32_t to, const megalo_list *list, double *cost)
{
    *cost = (*(formula *)user)(from, to, list);
    return 0;
}

static double waiting(int from, int to, const megalo_list *list)
{
    return fabs((double)(from - to)) * (megalo_list_size(list) - 1);
}

static double squared_size(int from, int to, const megalo_list *list)
{
    return (from + 2 + to) * megalo_list_size(list) * megalo_list_size(list);
}

static double dose(int from, int to, const megalo_list *list)
{
    double sum = 0;
    for (int k = 0; k < SIZE; k++)
        if (megalo_list_contains(list, k))
            sum += k == 6 && from == 2 && to == 3 ? INFINITY : 1 / (0.1 + from + 2 * to + k);
    return sum;
}

/* Additive, but its small amounts vanish in the rounding of any list without megalopolis 8. */
static double swamped(int from, int to, const megalo_list *list)
{
    return (to == 1 && !megalo_list_contains(list, 8) ? 1e18 : 0) + dose(from + 1, to, list);
}

/* Only lists that hold 7 and lack 5, 6 and 8 show the small amounts, and few samples do. */
static double swamped_twice(int from, int to, const megalo_list *list)
{
    int penalties = !megalo_list_contains(list, 7) + megalo_list_contains(list, 8) +
                    megalo_list_contains(list, 6) + megalo_list_contains(list, 5);
    return (from == 2 && to == 1 ? 1e18 * penalties : 0) + dose(from + 1, to, list);
}

static double needs_two(int from, int to, const megalo_list *list)
{
    return from == 4 && to == 7 && megalo_list_contains(list, 0) && megalo_list_contains(list, 1);
}

/* Wrong only under the list that the best route has at its fourth move. */
static double rarely_wrong(int from, int to, const megalo_list *list)
{
    return from == 3 && to == 4 && megalo_list_words(list)[0] == 0x1F8 ? 0.5 : 0;
}

struct built {
    struct memory memory;
    struct run run;
    struct model model;
    formula cost;
    megalo_problem *problem;
};

/* Also checks that the promise does not change the optimum. */
static void build(struct built *built, formula cost, uint32_t flags)
{
    built->cost = cost;
    built->problem = line_problem();
    double optima[2];
    for (int promised = 0; promised < 2; promised++) {
        assert_ok(megalo_problem_set_move_surcharge_callback(
            built->problem, surcharge, &built->cost,
            promised ? flags : flags & MEGALO_IGNORES_FROM));
        megalo_solution *solution = solved(built->problem, options_of("method=full"));
        optima[promised] = megalo_solution_cost(solution);
        megalo_solution_free(solution);
    }
    assert_true(same_cost(optima[0], optima[1]));
    mlo_memory_init(&built->memory, NULL);
    mlo_run_init(&built->run, &built->memory);
    assert_ok(mlo_model_build(&built->model, built->problem, &built->run, true));
}

static void release(struct built *built)
{
    mlo_model_release(&built->model);
    megalo_problem_free(built->problem);
}

static void waiting_time_becomes_a_rate(void **state)
{
    (void)state;
    struct built built;
    build(&built, waiting, MEGALO_BY_SIZE);
    assert_true(built.model.has_rate && built.model.integral);
    assert_false(built.model.calls_user || built.model.has_move_terms);
    release(&built);
}

static void other_shapes_become_curves(void **state)
{
    (void)state;
    struct built built;
    build(&built, squared_size, MEGALO_BY_SIZE);
    assert_true(built.model.has_move_terms && built.model.load_count == 1);
    assert_false(built.model.calls_user);
    release(&built);
    build(&built, squared_size, MEGALO_BY_SIZE | MEGALO_IGNORES_FROM);
    assert_true(built.model.has_load_curves);
    assert_false(built.model.calls_user || built.model.moves_vary || built.model.has_job_terms);
    release(&built);
}

static void a_dose_becomes_terms(void **state)
{
    (void)state;
    struct built built;
    build(&built, dose, MEGALO_ADDITIVE);
    assert_true(built.model.has_move_terms && !built.model.calls_user);
    release(&built);
}

static void amounts_lost_in_rounding_leave_a_callback(void **state)
{
    (void)state;
    struct built built;
    build(&built, swamped, MEGALO_ADDITIVE);
    assert_true(built.model.asks_move_surcharge && !built.model.has_move_terms);
    release(&built);
    build(&built, swamped_twice, MEGALO_ADDITIVE);
    assert_true(built.model.asks_move_surcharge);
    release(&built);
}

static void assert_broken(formula cost, uint32_t flags, const char *place)
{
    megalo_problem *problem = line_problem();
    megalo_solution *solution = megalo_solution_new(NULL);
    assert_ok(megalo_problem_set_move_surcharge_callback(problem, surcharge, &cost, flags));
    assert_int_equal(megalo_solve(problem, NULL, solution), MEGALO_ERROR_CALLBACK);
    assert_contains(megalo_solution_message(solution), "breaks its promise");
    assert_contains(megalo_solution_message(solution), place);
    assert_int_not_equal(megalo_solution_status(solution), MEGALO_STATUS_OPTIMAL);
    megalo_solution_free(solution);
    megalo_problem_free(problem);
}

static void sampled_lists_show_a_broken_promise(void **state)
{
    (void)state;
    assert_broken(needs_two, MEGALO_ADDITIVE, "promise from point 4 to point 7");
    assert_broken(dose, MEGALO_BY_SIZE, "promise from point ");
}

static void a_route_shows_what_the_samples_missed(void **state)
{
    (void)state;
    assert_broken(rarely_wrong, MEGALO_ADDITIVE, "on the move from point 3 to point 4");
}

/* A conversion that always gave up would pass the tests against the oracle. */
static void seeded_promises_are_all_converted(void **state)
{
    (void)state;
    int rates = 0;
    for (int seed = 0; seed < 300; seed++) {
        struct sample *sample =
            sample_new((struct recipe){.seed = (uint64_t)seed,
                                       .size = 2 + seed % 12,
                                       .most_points = 3,
                                       .features = WITH_NO_CALLBACKS | WITH_PROMISES,
                                       .costs = seed % 2 ? COSTS_REAL : COSTS_SMALL_WHOLE});
        struct built built = {.problem = sample_problem(sample)};
        mlo_memory_init(&built.memory, NULL);
        mlo_run_init(&built.run, &built.memory);
        assert_ok(mlo_model_build(&built.model, built.problem, &built.run, true));
        assert_false(built.model.calls_user);
        rates += built.model.has_rate;
        release(&built);
        sample_free(sample);
    }
    assert_true(rates > 15);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(waiting_time_becomes_a_rate),
        cmocka_unit_test(other_shapes_become_curves),
        cmocka_unit_test(a_dose_becomes_terms),
        cmocka_unit_test(amounts_lost_in_rounding_leave_a_callback),
        cmocka_unit_test(sampled_lists_show_a_broken_promise),
        cmocka_unit_test(a_route_shows_what_the_samples_missed),
        cmocka_unit_test(seeded_promises_are_all_converted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
