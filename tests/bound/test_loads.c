/* The bound on loads against the literal recursion. */
#include "base/random.h"
#include "bound/loads/loads.h"
#include "bound/recursion.h"
#include "rig.h"
#include "support/oracle.h"

#include <stdlib.h>
#include <string.h>

enum { WITH_BARE_LOADS = WITH_NO_CALLBACKS | WITH_LOADS };

/* The bound alone, without a prover. */
struct bench {
    struct rig rig;
    struct load_bound loads;
    bool usable;
};

static void begin(struct bench *bench, const struct sample *sample, int workers)
{
    struct rig *rig = &bench->rig;
    rig_start(rig, sample, workers, sample->seed % 7 != 0);
    bench->loads = (struct load_bound){.bound = {.kind = &mlo_load_bound,
                                                 .model = &rig->model,
                                                 .run = &rig->run,
                                                 .best = &rig->best,
                                                 .share = 1}};
    bench->usable = rig->model.size > 0 && mlo_load_bound.suits(&rig->model);
    if (bench->usable)
        assert_ok(mlo_load_bound.begin(&bench->loads.bound));
    bench->usable = bench->usable && bench->loads.network.possible;
}

static void tighten(struct bench *bench, double work)
{
    struct slice slice = mlo_slice_of(&bench->rig.run, 1);
    slice.work = work;
    assert_ok(mlo_load_bound.tighten(&bench->loads.bound, &slice));
}

static void end(struct bench *bench)
{
    mlo_load_bound.release(&bench->loads.bound);
    rig_stop(&bench->rig);
}

struct tally {
    int64_t positions, tight, refined, grouped, pruned;
};

/* The cheapest way to a position, and the vertex that it leads to. */
struct way {
    double cost;
    int vertex;
};

struct visit {
    struct bench *bench;
    const struct oracle *oracle;
    struct way *ways; /* By list, then by exit. */
    struct tally *tally;
};

static double true_value(const struct visit *visit, int exit, uint64_t list)
{
    const struct model *model = &visit->bench->rig.model;
    struct set set = {{0}};
    EACH_MEMBER (j, &list, 1)
        set = set_flip(set, model->megalopolis_id[j]);
    return oracle_value(visit->oracle, model->exit_point[exit], set);
}

/* Where the arc to an exit leads, or -1. */
static int follow(const struct load_graph *graph, int v, int exit)
{
    int head = -1;
    for (const struct graph_arc *arc = graph_arcs(graph, v); arc < graph_arcs(graph, v + 1);
         arc++) {
        int found = graph_enters_hub(graph, arc) ? follow(graph, arc->head, exit)
                    : arc->exit == exit          ? arc->head
                                                 : -1;
        assert_true(found < 0 || head < 0);
        head = MAX(head, found);
    }
    return head;
}

static void check_position(const struct visit *visit, int vertex, uint64_t list, double truth)
{
    const struct load_bound *loads = &visit->bench->loads;
    double bound = loads->graph.after[vertex];
    EACH_MEMBER (j, &list, 1)
        bound += loads->multipliers[j];
    bound *= loads->graph.unit;
    if (!(bound <= truth + mlo_load_bound.margin(&loads->bound, truth)))
        fail_msg("%.17g exceeds %.17g at list %x", bound, truth, (unsigned)list);
    visit->tally->positions++;
    visit->tally->tight += truth > 0 && bound > 0.99 * truth;
}

/* Every step on a route that beats the best one must have its arc. */
static void check_steps(const struct visit *visit, int exit, uint64_t list)
{
    struct rig *rig = &visit->bench->rig;
    const struct model *model = &rig->model;
    struct way way = visit->ways[list * (size_t)model->exit_count + (size_t)exit];
    mlo_pricer_set_list(&rig->best.pricer, &list);
    for (int job = 0; job < model->job_count; job++) {
        int j = model_job_owner(model, job), next = model->jobs[job].exit;
        if (!bits_has(&list, j) || !model_may_go_next(model, j, &list))
            continue;
        uint64_t rest = list ^ (uint64_t)1 << j;
        double cost = way.cost + mlo_price_step(&rig->best.pricer, exit, job);
        double truth = true_value(visit, next, rest);
        if (!(cost + truth < mlo_bound_needed(&rig->best)))
            continue;
        int vertex = follow(&visit->bench->loads.graph, way.vertex, next);
        assert_true(vertex >= 0);
        check_position(visit, vertex, rest, truth);
        struct way *best = &visit->ways[rest * (size_t)model->exit_count + (size_t)next];
        if (best->vertex == 0 || cost < best->cost)
            *best = (struct way){cost, vertex};
    }
}

static void check_start(struct visit *visit, const struct sample *sample, int start)
{
    const struct model *model = &visit->bench->rig.model;
    size_t exits = (size_t)model->exit_count;
    uint64_t full = ((uint64_t)1 << model->size) - 1;
    int exit = model_start_exit(model, start);
    struct oracle *oracle =
        oracle_new(sample, sample->resumed_at < 0 ? model->exit_point[exit] : 0);
    visit->oracle = oracle;
    visit->ways = must_allocate((full + 1) * exits, sizeof(struct way));
    visit->ways[full * exits + (size_t)exit] = (struct way){model->start_cost[start], start};
    double truth = model->start_cost[start] + true_value(visit, exit, full);
    if (truth < mlo_bound_needed(&visit->bench->rig.best))
        check_position(visit, start, full, truth);
    check_steps(visit, exit, full);
    for (size_t cell = full * exits; cell-- > 0;)
        if (visit->ways[cell].vertex > 0)
            check_steps(visit, (int)(cell % exits), cell / exits);
    free(visit->ways);
    oracle_free(oracle);
}

/* Validity must not depend on good multipliers. */
static void scramble(struct load_bound *loads, uint64_t seed)
{
    struct random random = {seed};
    for (int j = 0; j < loads->network.size; j++)
        loads->multipliers[j] += random_unit(&random) - 0.5;
    assert_ok(mlo_load_graph_value(&loads->graph, loads->multipliers));
}

static void check_positions(const struct sample *sample, struct tally *tally)
{
    struct bench bench;
    begin(&bench, sample, 1);
    double optimum = oracle_truth(sample).optimum;
    struct load_bound *loads = &bench.loads;
    if (bench.usable) {
        /* Swaps leave out routes on purpose. The tests of proofs cover them. */
        loads->swap = false;
        /* A pretended best route lets it prune. */
        bench.rig.best.cost = sample->seed % 3 ? INFINITY : 1.3 * optimum;
        tally->pruned += bench.rig.best.cost < INFINITY;
        tighten(&bench, 3e3 * pow(3, (double)(sample->seed % 8)));
        if (sample->seed % 4 == 0)
            scramble(loads, sample->seed);
        struct visit visit = {.bench = &bench, .tally = tally};
        for (int start = 0; start < bench.rig.model.start_count; start++)
            check_start(&visit, sample, start);
        tally->refined += bits_count(loads->memories, loads->network.size) > 0;
        for (int level = 0; level <= loads->levels.top; level++) {
            struct load_range range = loads->levels.ranges[level * bench.rig.model.load_count];
            tally->grouped += range.low < range.high;
        }
    }
    assert_true(bench.rig.best.lower_bound <= optimum * (1 + 1e-14) ||
                !(optimum < mlo_bound_needed(&bench.rig.best)));
    end(&bench);
}

static void check_position_series(unsigned features, uint64_t first_seed, int count)
{
    struct tally tally = {0};
    count = scaled(count);
    for (int i = 0; i < count; i++) {
        struct sample *sample = sample_new((struct recipe){.seed = first_seed + (uint64_t)i,
                                                           .size = 1 + i / 3 % 8,
                                                           .most_points = 1 + i / 24 % 3,
                                                           .features = features});
        check_positions(sample, &tally);
        sample_free(sample);
    }
    /* A bound of zero would pass everything above. */
    assert_true(tally.positions > (int64_t)10 * count && tally.tight > tally.positions / 50);
    assert_true(tally.refined > count / 50 && tally.pruned > count / 50);
    assert_true(tally.grouped > 0 || !(features & WITH_LOADS));
}

static void bounds_hold_with_every_form(void **state)
{
    (void)state;
    check_position_series(WITH_EVERY_FORM, 0, 1200);
}

static void bounds_hold_where_they_are_tight(void **state)
{
    (void)state;
    check_position_series(WITH_BARE_LOADS, 1000000, 1200);
    check_position_series((WITH_BARE_LOADS & ~WITH_LOADS) | WITH_PROMISES, 2000000, 600);
}

/* Tightening and passes, from no route at all. Returns whether it used swaps. */
static bool check_proof(const struct sample *sample, double optimum, int workers)
{
    struct bench bench;
    begin(&bench, sample, workers);
    const struct incumbent *best = &bench.rig.best;
    struct slice endless = mlo_slice_of(&bench.rig.run, 1);
    for (int period = 0; bench.usable && !incumbent_settled(best); period++) {
        struct pass pass = {.width = 1 << MIN(period, 20), .slice = &endless};
        tighten(&bench, 1e5 * pow(2, period));
        if (!incumbent_settled(best))
            assert_ok(mlo_pass_run(&bench.loads.bound, &pass));
        if (!(best->lower_bound * (1 - OPTIMALITY_TOLERANCE) <= optimum))
            fail_msg("seed %d: %.17g exceeds %.17g", (int)sample->seed, best->lower_bound, optimum);
    }
    assert_true(!bench.usable || best->cost >= optimum * (1 - 1e-12));
    bool swap = bench.loads.swap;
    end(&bench);
    return swap;
}

static void the_method_equals_the_literal_recursion(void **state)
{
    (void)state;
    int feasible = 0, count = scaled(2000);
    for (int i = 0; i < count; i++) {
        struct sample *sample =
            sample_new((struct recipe){.seed = 3000000 + (uint64_t)i,
                                       .size = 1 + i / 2 % 8,
                                       .most_points = 1 + i / 16 % 3,
                                       .features = i % 2 ? WITH_EVERY_FORM : WITH_BARE_LOADS});
        double optimum = oracle_truth(sample).optimum;
        check_proof(sample, optimum, 1);
        megalo_problem *problem = sample_problem(sample);
        megalo_solution *solution =
            solved(problem, options_of("method=bounded threads=%d", 1 + (i % 5 == 0)));
        double cost = megalo_solution_cost(solution);
        assert_true(cost >= optimum * (1 - 1e-12) && cost * (1 - OPTIMALITY_TOLERANCE) <= optimum);
        assert_proven(sample, solution, cost);
        feasible += optimum < INFINITY;
        megalo_solution_free(solution);
        megalo_problem_free(problem);
        sample_free(sample);
    }
    assert_true(3 * feasible > count);
}

static void check_against_full(struct recipe recipe, int count, int size_spread)
{
    int least_size = recipe.size;
    for (int i = 0; i < scaled(count); i++, recipe.seed++) {
        recipe.size = least_size + i % size_spread;
        struct sample *sample = sample_new(recipe);
        megalo_problem *problem = sample_problem(sample);
        check_proof(sample, full_optimum(problem), 1 + i % 3);
        megalo_problem_free(problem);
        sample_free(sample);
    }
}

static void larger_problems_are_proven(void **state)
{
    (void)state;
    struct recipe recipe = {.seed = 4000000, .size = 10, .most_points = 1};
    recipe.features = WITH_LOADS | WITH_ENDS | WITH_STARTS;
    check_against_full(recipe, 60, 5);
    recipe.features = WITH_BARE_LOADS;
    recipe.most_points = 2;
    check_against_full(recipe, 60, 3);
}

static void lists_of_many_words_are_proven(void **state)
{
    (void)state;
    struct recipe recipe = {.seed = 5000000, .most_points = 1, .width = 3};
    recipe.features = WITH_LOADS | WITH_PAIRS;
    for (recipe.size = 63; recipe.size < 200; recipe.size += 65, recipe.seed += 100)
        check_against_full(recipe, 3, 3);
}

/* Jobs of few different lengths, weights and due dates, so that many orders tie. */
static void make_tardiness(struct sample *sample)
{
    struct random random = {sample->seed};
    struct sample_load *load = &sample->loads[0];
    int most = 1 + random_below(&random, 6), total = 0;
    sample->load_count = 1;
    memset(load, 0, sizeof *load);
    load->grain = sample->seed % 3 ? 1 : 0.1;
    for (int j = 0; j < sample->size; j++)
        total += load->weights[j] = random_below(&random, most + 1) + (sample->seed % 5 != 0);
    for (int j = 0; j < sample->size; j++) {
        int due = random_below(&random, total + 1);
        double rate = (1 + random_below(&random, 3)) * (sample->seed % 7 ? 1 : 0.3);
        load->curves[j] = (struct sample_curve){3, {0, due, total}, {rate * due, 0, 0}};
    }
}

static void swaps_keep_a_cheapest_route(void **state)
{
    (void)state;
    int swapped = 0, count = scaled(1500);
    for (int i = 0; i < count; i++) {
        unsigned features = i % 4 == 3 ? WITH_PAIRS | WITH_JOBS | WITH_STARTS | WITH_RESUME : 0;
        struct sample *sample = sample_new((struct recipe){.seed = 6000000 + (uint64_t)i,
                                                           .size = 3 + i / 4 % 7,
                                                           .most_points = features ? 2 : 1,
                                                           .features = WITH_LOADS | features});
        int points = sample->point_count;
        for (int cell = points; cell < points * points; cell++)
            sample->matrix[cell] = sample->matrix[cell % points];
        if (i % 2 == 0 || i % 8 == 7)
            make_tardiness(sample);
        swapped += check_proof(sample, oracle_truth(sample).optimum, 1);
        sample_free(sample);
    }
    assert_true(2 * swapped > count);
}

/* Customers on a grid, who all wait. The bound alone must close in on the optimum. */
static void latency_is_proven_without_a_pass(void **state)
{
    (void)state;
    for (int i = 0; i < scaled(10); i++) {
        struct sample *sample = sample_new((struct recipe){.seed = 7000001 + 7 * (uint64_t)i,
                                                           .size = 14,
                                                           .most_points = 1,
                                                           .features = WITH_LOADS,
                                                           .costs = COSTS_SMALL_WHOLE});
        int points = sample->point_count;
        for (int a = 0; a < points; a++)
            for (int b = 0; b < points; b++)
                sample->matrix[a * points + b] =
                    abs(a * a * (i + 3) % 31 - b * b * (i + 3) % 31) + abs(a * 7 % 17 - b * 7 % 17);
        sample->load_count = 1;
        sample->loads[0] = (struct sample_load){.grain = 1, .rate = 1};
        for (int j = 0; j < sample->size; j++)
            sample->loads[0].weights[j] = 1;
        struct bench bench;
        begin(&bench, sample, 2);
        double optimum = full_optimum(bench.rig.problem);
        bench.rig.best.cost = optimum + 5;
        tighten(&bench, 1e9);
        assert_true(bench.rig.best.lower_bound == optimum);
        end(&bench);
        sample_free(sample);
    }
}

static void a_stop_anywhere_leaves_a_valid_bound(void **state)
{
    (void)state;
    for (int i = 0; i < scaled(300); i++) {
        struct sample *sample = sample_new((struct recipe){.seed = 8000000 + (uint64_t)i,
                                                           .size = 8,
                                                           .most_points = 2,
                                                           .features = WITH_BARE_LOADS});
        struct bench bench = {0};
        struct rig *rig = &bench.rig;
        struct bound *bound = &bench.loads.bound;
        rig_start(rig, sample, 1, true);
        *bound = (struct bound){&mlo_load_bound, &rig->model, &rig->run, &rig->best, .share = 1};
        rig->run.work_limit = 1e3 * pow(1.03, i % 300);
        if (rig->model.size > 0)
            assert_ok(mlo_load_bound.begin(bound));
        if (rig->model.size > 0 && !run_stopped(&rig->run) && bound->network->possible)
            tighten(&bench, 1e8);
        assert_true(rig->best.lower_bound * (1 - 1e-12) <= full_optimum(rig->problem));
        end(&bench);
        sample_free(sample);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bounds_hold_with_every_form),
        cmocka_unit_test(bounds_hold_where_they_are_tight),
        cmocka_unit_test(the_method_equals_the_literal_recursion),
        cmocka_unit_test(larger_problems_are_proven),
        cmocka_unit_test(lists_of_many_words_are_proven),
        cmocka_unit_test(swaps_keep_a_cheapest_route),
        cmocka_unit_test(latency_is_proven_without_a_pass),
        cmocka_unit_test(a_stop_anywhere_leaves_a_valid_bound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
