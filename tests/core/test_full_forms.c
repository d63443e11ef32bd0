/* Each form of the full recursion against the literal oracle, whether or not it would be chosen. */
#include "dp/attempt.h"
#include "dp/ceiling.h"
#include "dp/load_tables.h"
#include "dp/term_sums.h"
#include "support/oracle.h"
#include "support/testing.h"

struct fixture {
    uint64_t seed;
    struct sample *sample;
    double optimum;
    megalo_problem *problem;
    struct memory memory;
    struct run run;
    struct model model;
    struct profile profile;
};

/* Takes the fixture's problem. False if it leaves nothing to do. */
static bool compile(struct fixture *fixture, bool tabulate)
{
    struct model *model = &fixture->model;
    mlo_memory_init(&fixture->memory, NULL);
    mlo_run_init(&fixture->run, &fixture->memory);
    fixture->run.kernels = mlo_kernels((enum instructions)(fixture->seed % INSTRUCTIONS_KINDS));
    if (!fixture->run.kernels)
        fixture->run.kernels = mlo_kernels(INSTRUCTIONS_AUTO);
    assert_ok(mlo_model_build(model, fixture->problem, &fixture->run, tabulate));
    uint64_t all[SET_WORDS];
    bits_fill(all, model->words, model->size);
    assert_ok(mlo_count_layers(model, all, &fixture->run, 1e8, &model->arena, &fixture->profile));
    return model->size > 0;
}

static bool open_fixture(struct fixture *fixture, struct recipe recipe, bool tabulate)
{
    fixture->seed = recipe.seed;
    fixture->sample = sample_new(recipe);
    fixture->optimum = oracle_truth(fixture->sample).optimum;
    fixture->problem = sample_problem(fixture->sample);
    return compile(fixture, tabulate);
}

static void close_fixture(struct fixture *fixture)
{
    assert_false(run_stopped(&fixture->run));
    mlo_model_release(&fixture->model);
    assert_int_equal(shared_get(&fixture->memory.used), 0);
    megalo_problem_free(fixture->problem);
    if (fixture->sample)
        sample_free(fixture->sample);
}

/* Whatever comes of it, neither a proof nor a bound is false. */
static bool settles(struct fixture *fixture, struct attempt attempt, struct incumbent *best)
{
    struct ranks alone = {.count = 1};
    mlo_incumbent_init(best, &fixture->model, &fixture->run, &fixture->model.arena);
    attempt.model = &fixture->model;
    attempt.run = &fixture->run;
    attempt.ranks = &alone;
    attempt.best = best;
    attempt.profile = &fixture->profile;
    assert_ok(mlo_attempt(&attempt));
    if (attempt.settled ? !same_cost(best->cost, fixture->optimum) || !incumbent_settled(best)
                        : best->lower_bound > fixture->optimum * (1 + 1e-9))
        fail_msg("seed %d: cost %.17g, bound %.17g, optimum %.17g", (int)fixture->seed, best->cost,
                 best->lower_bound, fixture->optimum);
    return attempt.settled;
}

static void assert_same_jobs(const struct incumbent *a, const struct incumbent *b)
{
    assert_true(a->cost == b->cost);
    assert_int_equal(a->start, b->start);
    assert_memory_equal(a->jobs, b->jobs, (size_t)a->pricer.model->size * sizeof *a->jobs);
}

static struct recipe recipe_for(int i, unsigned features)
{
    return (struct recipe){
        .seed = (uint64_t)i, .size = 1 + i % 9, .most_points = 1 + i / 9 % 4, .features = features};
}

/* Sums of every width, no sums, and no matrix. */
static void check_exact_forms(struct recipe recipe, bool tabulate, int *summed)
{
    struct fixture fixture;
    struct incumbent best;
    if (open_fixture(&fixture, recipe, tabulate)) {
        const struct model *model = &fixture.model;
        struct step_form form = {.lane = LANE_F64};
        assert_true(settles(&fixture, (struct attempt){.form = form}, &best));
        form.has_matrix = !model->asks_from && !model->asks_move_terms;
        assert_true(settles(&fixture, (struct attempt){.form = form, .spare = 1e9}, &best));
        int bits = 1 + (int)(recipe.seed % 7919 % MOST_PART_BITS);
        form.move_bits = form.has_matrix && model->has_move_terms ? bits : 0;
        form.job_bits = model->has_job_terms && !model->asks_job_surcharge ? bits : 0;
        assert_true(settles(&fixture, (struct attempt){.form = form, .spare = 1e9}, &best));
        *summed += form.move_bits > 0 && fixture.optimum < INFINITY;
    }
    close_fixture(&fixture);
}

static void every_exact_form_finds_the_optimum(void **state)
{
    (void)state;
    const unsigned declared = WITH_NO_CALLBACKS | WITH_LOADS | WITH_TERMS | WITH_DEMAND;
    int summed = 0, count = scaled(2400);
    for (int i = 0; i < count; i++)
        check_exact_forms(recipe_for(i, i % 5 < 3 ? declared : WITH_EVERY_FORM), i % 7 > 0,
                          &summed);
    assert_true(summed > count / 10);
}

/* A part of the sums, and a byte of a load, may lie in any word, and a part in two. */
static void lists_of_several_words_take_every_form(void **state)
{
    (void)state;
    int summed = 0, count = scaled(40);
    for (int i = 0; i < count; i++) {
        unsigned features = WITH_JOBS | WITH_ENDS | (i % 4 ? WITH_TERMS : WITH_LOADS);
        check_exact_forms((struct recipe){(uint64_t)i, 66 + 65 * (i % 8 == 4), 1 + i % 3 / 2,
                                          features, COSTS_BY_SEED, 3},
                          true, &summed);
    }
    assert_true(summed > 0);
}

struct score {
    int tried, settled, narrow;
};

/* Whole costs in the narrowest lane that holds them, and any costs rounded. */
static void check_narrow_forms(struct fixture *fixture, struct score *score)
{
    static const double ceilings[] = {1, 1.3, 40, 1 - 1e-8};
    const struct model *model = &fixture->model;
    struct incumbent exact, best;
    struct attempt attempt = {.form = {.lane = LANE_F64, .has_matrix = true}, .spare = 1e9};
    assert_true(settles(fixture, attempt, &exact));

    double found;
    assert_ok(mlo_find_ceiling(model, &fixture->run, INFINITY, &found));
    assert_true(fixture->optimum == INFINITY || found >= fixture->optimum * (1 - 1e-9));
    attempt.form = mlo_exact_form(model, &fixture->profile, found);
    assert_true(settles(fixture, attempt, &best));
    assert_same_jobs(&best, &exact);
    score->narrow += attempt.form.lane != LANE_F64 && model->load_count > 0;

    for (size_t c = 0; c < COUNT_OF(ceilings); c++) {
        attempt.ceiling = fixture->optimum < INFINITY ? ceilings[c] * fixture->optimum : found;
        attempt.spare = (fixture->seed + c) % 3 ? 1e9 : 0;
        if (!mlo_rounded_form(model, attempt.ceiling, &attempt.form))
            continue;
        bool settled = settles(fixture, attempt, &best);
        if (settled)
            assert_same_jobs(&best, &exact);
        assert_false(settled && ceilings[c] < 1);
        score->tried += ceilings[c] >= 1 && fixture->optimum < INFINITY;
        score->settled += settled;
    }
}

static struct score check_narrow_series(unsigned features, int count)
{
    struct score score = {0};
    for (int i = 0; i < scaled(count); i++) {
        struct fixture fixture;
        if (open_fixture(&fixture, recipe_for(i, features), true))
            check_narrow_forms(&fixture, &score);
        close_fixture(&fixture);
    }
    print_message("%d of %d rounded attempts settled\n", score.settled, score.tried);
    assert_true(score.tried > scaled(count));
    return score;
}

static void narrow_lanes_find_the_route_of_doubles(void **state)
{
    (void)state;
    struct score score = check_narrow_series(WITH_NO_CALLBACKS, 1200);
    assert_true(score.settled > 0.9 * score.tried);
}

static void narrow_lanes_serve_loads(void **state)
{
    (void)state;
    struct score score = check_narrow_series(WITH_NO_CALLBACKS | WITH_LOADS, 1800);
    assert_true(score.settled > 0.7 * score.tried && score.narrow > 0);
}

/* The first megalopolis is so heavy that the move from 2 to 3 overflows its lane, and looks almost
 * free. So the tour from start 0 is lost, and that from start 1 must not pass for the best. */
static void a_move_too_dear_for_its_lane_proves_nothing(void **state)
{
    (void)state;
    const int32_t starts[] = {0, 1}, first[] = {2}, second[] = {3, 4};
    const double weights[] = {1000, 0};
    const double matrix[5][5] = {[2] = {[3] = 5}, [3] = {0, 100}, [4] = {100, 10}};
    megalo_problem *problem = megalo_problem_new(NULL);
    assert_ok(megalo_problem_add_points(problem, 5));
    assert_ok(megalo_problem_add_megalopolis(problem, first, 1));
    assert_ok(megalo_problem_add_megalopolis(problem, second, 2));
    assert_ok(megalo_problem_add_pair(problem, 0, 1));
    assert_ok(megalo_problem_set_matrix(problem, (const double *)matrix, 5));
    assert_ok(megalo_problem_set_starts(problem, starts, NULL, 2));
    assert_ok(megalo_problem_set_closed(problem, true));
    assert_ok(megalo_problem_add_load(problem, weights, 2, 0, 1));
    struct fixture fixture = {.optimum = 5, .problem = problem};
    struct attempt attempt = {.form = {.lane = LANE_F64, .has_matrix = true}, .ceiling = 20};
    struct incumbent best;
    assert_true(compile(&fixture, true));
    assert_true(settles(&fixture, attempt, &best));
    assert_true(mlo_rounded_form(&fixture.model, attempt.ceiling, &attempt.form));
    assert_false(settles(&fixture, attempt, &best));
    close_fixture(&fixture);
}

/* Whichever sum a piece was made for, it gives the curve's own value all along. */
static void pieces_agree_with_their_curve(void **state)
{
    (void)state;
    const struct knot knots[] = {{-2, 7}, {0, 1},        {0, 5},       {1.25, 5},
                                 {3, 6},  {4, INFINITY}, {4.5, 0.125}, {6, 0}};
    struct curve curve = {knots, COUNT_OF(knots)};
    for (int slack = 0; slack < 2; slack++) {
        struct load load = {.slack = slack / 8.0, .curves = &curve};
        for (int made = -48; made < 112; made++) {
            struct curve_piece piece = mlo_curve_piece_at(&load, 0, made / 16.0);
            assert_true(piece.low <= made / 16.0 && made / 16.0 <= piece.high);
            for (int i = -48; i < 112; i++) {
                double sum = i / 16.0;
                assert_true(sum < piece.low || sum > piece.high ||
                            piece.cost + piece.slope * (sum - piece.origin) ==
                                load_curve_at(&load, 0, sum));
            }
        }
    }
}

static void amounts_that_cancel_are_not_summed(void **state)
{
    (void)state;
    double amounts[] = {1e-3, -1e12};
    struct term term = {.amounts = amounts, .count = 2, .load = -1, .base = 1e12};
    assert_false(mlo_terms_are_summable((struct terms){&term, 1}));
    amounts[0] = 1; /* Whole numbers have no rounding error. */
    assert_true(mlo_terms_are_summable((struct terms){&term, 1}));
    term.base = 1e11; /* Only the pairs keep this from being negative. */
    assert_false(mlo_terms_are_summable((struct terms){&term, 1}));
}

/* Large enough that `full` itself chooses to round. It takes a second climb where all routes
 * tie, in doubles, and where the first route was far too dear, with a finer unit. */
static void rounding_is_tried_first(void **state)
{
    (void)state;
    enum { SIZE = 13, EACH = 16, POINTS = 1 + SIZE * EACH };
    static double matrix[POINTS * POINTS];
    for (int kind = 0; kind < 3; kind++) {
        megalo_problem *problem = megalo_problem_new(NULL);
        int32_t points[POINTS];
        for (int p = 0; p < POINTS; p++)
            points[p] = p;
        for (int cell = 0; cell < POINTS * POINTS; cell++)
            matrix[cell] = kind == 0 ? 0.1 : 0.1 + fmod(cell * 0.7548776662 * cell, 1);
        /* Only the nearest neighbour is lured to point 1, from which all moves are dear. */
        for (int p = 0; kind == 2 && p < POINTS; p++)
            matrix[POINTS + p] = 1e5;
        matrix[1] = kind == 2 ? 0 : matrix[1];
        assert_ok(megalo_problem_add_points(problem, POINTS));
        assert_ok(megalo_problem_set_start(problem, 0));
        assert_ok(megalo_problem_set_matrix(problem, matrix, POINTS));
        for (int j = 0; j < SIZE; j++)
            assert_ok(megalo_problem_add_megalopolis(problem, &points[1 + j * EACH], EACH));

        megalo_solution *wide = solved(problem, options_of("method=full narrow_lanes=0"));
        megalo_solution *narrow = solved(problem, options_of("method=full"));
        assert_int_equal(megalo_solution_status(narrow), MEGALO_STATUS_OPTIMAL);
        assert_true(same_route(megalo_solution_route(narrow), megalo_solution_route(wide)));
        assert_true(megalo_solution_statistic(narrow, "lists") == (1 << SIZE) - 1);
        double climbs = megalo_solution_statistic(narrow, "operations") /
                        megalo_solution_statistic(wide, "operations");
        assert_true(kind == 1 ? climbs < 1.5 : climbs > 1.5);
        megalo_solution_free(narrow);
        megalo_solution_free(wide);
        megalo_problem_free(problem);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_exact_form_finds_the_optimum),
        cmocka_unit_test(lists_of_several_words_take_every_form),
        cmocka_unit_test(narrow_lanes_find_the_route_of_doubles),
        cmocka_unit_test(narrow_lanes_serve_loads),
        cmocka_unit_test(a_move_too_dear_for_its_lane_proves_nothing),
        cmocka_unit_test(pieces_agree_with_their_curve),
        cmocka_unit_test(amounts_that_cancel_are_not_summed),
        cmocka_unit_test(rounding_is_tried_first),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
