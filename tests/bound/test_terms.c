/* The bound on terms: it holds at every position, and its passes never drop the best route. */
#include "base/random.h"
#include "bound/recursion.h"
#include "bound/terms/terms.h"
#include "rig.h"
#include "support/oracle.h"

#include <stdlib.h>

struct tally {
    int64_t positions, tight, risen, triples, found;
};

struct visit {
    struct rig rig;
    struct terms_bound terms;
    struct riser riser;
    const struct oracle *oracle;
    struct tally *tally;
};

/* Validity must not depend on good choices. */
static void scramble(struct terms_bound *terms, uint64_t seed)
{
    struct random random = {seed};
    struct flows *flows = &terms->flows;
    struct order_multipliers *order = &terms->ascent.order;
    for (int node = 0; node < flows->node_count - 2; node++)
        for (int k = 0; k <= flows->size; k++)
            if (k != flows->owner[node] || k == flows->size)
                flows_node(flows, node)[k] += 0.02F * (float)(random_unit(&random) - 0.5);
    for (int added = 0; added < 10 && flows->size >= 3 && order->count < order->room; added++) {
        int i = random_below(&random, flows->size), j = (i + 1 + added % 2) % flows->size;
        int k = (i + 2 - added % 2) % flows->size;
        order->triples[order->count] = (struct triple){(uint16_t)i, (uint16_t)j, (uint16_t)k};
        order->weights[order->count++] = 0.1F * (float)random_unit(&random);
    }
}

/* Begins and opens the bound for the incumbent's cost. False if it shows that no route is better.
 */
static bool open_tuned(struct visit *visit, uint64_t seed, double optimum)
{
    struct terms_bound *terms = &visit->terms;
    struct rig *rig = &visit->rig;
    terms->bound = (struct bound){
        .kind = &mlo_terms_bound, .model = &rig->model, .run = &rig->run, .best = &rig->best};
    assert_ok(mlo_terms_bound.begin(&terms->bound));
    if (!terms->network.possible)
        return false;
    for (int step = 0; step < (int)(seed % 5) * 60; step++)
        mlo_ascent_step(&terms->ascent, 1.05 * optimum / terms->flows.unit);
    if (seed % 3 == 0)
        scramble(terms, seed);
    assert_ok(mlo_terms_bound.open(&terms->bound));
    if (!(terms->bound.root <= optimum + mlo_terms_bound.margin(&terms->bound, optimum)))
        fail_msg("seed %d: %.17g exceeds %.17g", (int)seed, terms->bound.root, optimum);
    for (int t = 0; t < terms->ascent.order.count; t++)
        visit->tally->triples += terms->ascent.order.weights[t] > 0;
    return terms->bound.root < INFINITY;
}

static void close_all(struct visit *visit)
{
    mlo_terms_bound.close(&visit->terms.bound);
    mlo_terms_bound.release(&visit->terms.bound);
    rig_stop(&visit->rig);
}

/* The position at `exit` after its megalopolis has left `list`. Returns the credit of the rest. */
static double check_position(struct visit *visit, uint64_t list, double credit, int exit)
{
    const struct model *model = &visit->rig.model;
    const struct floors *floors = &visit->terms.floors;
    int members[64], count = bits_members(&list, 1, members), j = model->exit_owner[exit];
    struct set rest = {{0}};
    for (int i = 0; i < count; i++)
        if (members[i] != j)
            rest = set_flip(rest, model->megalopolis_id[members[i]]);
    struct departure departure = mlo_floors_depart(floors, credit, &list, members, count, j);
    (void)mlo_riser_set_list(&visit->riser, &list);
    double rise = mlo_riser_find(&visit->riser, members, count, j);
    double bound = visit->terms.flows.unit * (departure.credit - departure.refund + rise +
                                              mlo_floors_potential(floors, exit, members, count));
    double truth = oracle_value(visit->oracle, model->exit_point[exit], rest);
    if (!(bound <= truth + mlo_terms_bound.margin(&visit->terms.bound, truth)))
        fail_msg("%.17g exceeds %.17g at exit %d, list %x", bound, truth, exit, (unsigned)list);
    visit->tally->positions++;
    visit->tally->tight += truth > 0 && truth < INFINITY && bound > 0.95 * truth;
    visit->tally->risen += rise > 0;
    return departure.credit;
}

static void check_start(struct visit *visit, const struct sample *sample, int start)
{
    const struct model *model = &visit->rig.model;
    struct pricer *pricer = &visit->rig.best.pricer;
    size_t exits = (size_t)model->exit_count, lists = (size_t)1 << model->size;
    int first = model_start_exit(model, start);
    struct oracle *oracle =
        oracle_new(sample, sample->resumed_at < 0 ? model->exit_point[first] : 0);
    visit->oracle = oracle;
    bool *reached = must_allocate(lists * exits, sizeof(bool));
    double *credits = must_allocate(lists, sizeof(double));
    reached[(lists - 1) * exits + (size_t)first] = model->start_cost[start] < INFINITY;
    credits[lists - 1] = visit->terms.floors.credit;
    for (size_t cell = lists * exits; cell-- > exits;) {
        uint64_t list = cell / exits;
        mlo_pricer_set_list(pricer, &list);
        for (int job = 0; job < model->job_count && reached[cell]; job++) {
            int j = model_job_owner(model, job), exit = model->jobs[job].exit;
            size_t rest = (size_t)(list ^ (uint64_t)1 << j);
            if (!bits_has(&list, j) || !model_may_go_next(model, j, &list) ||
                reached[rest * exits + (size_t)exit] ||
                mlo_price_step(pricer, (int)(cell % exits), job) == INFINITY)
                continue;
            reached[rest * exits + (size_t)exit] = true;
            credits[rest] = check_position(visit, list, credits[list], exit);
        }
    }
    free(credits);
    free(reached);
    oracle_free(oracle);
}

static void check_positions(const struct sample *sample, double optimum, struct tally *tally)
{
    struct visit visit = {.tally = tally};
    rig_start(&visit.rig, sample, 1, sample->seed % 4 != 0);
    if (open_tuned(&visit, sample->seed, optimum)) {
        mlo_riser_init(&visit.riser, &visit.terms.rises, &visit.terms.floors.arena);
        for (int start = 0; start < visit.rig.model.start_count; start++)
            check_start(&visit, sample, start);
    } else {
        assert_true(optimum == INFINITY);
    }
    close_all(&visit);
}

/* With a route to beat that is hardly worse than the best, a pass drops nearly all else. */
static void check_pass(const struct sample *sample, double optimum, int workers,
                       struct tally *tally)
{
    struct visit visit = {.tally = tally};
    struct rig *rig = &visit.rig;
    rig_start(rig, sample, workers, sample->seed % 4 != 1);
    rig->best.cost = rig->model.integral ? optimum * (1 + 1e-7) + 1 : optimum * (1 + 1e-7) + 1e-300;
    if (open_tuned(&visit, sample->seed, optimum)) {
        struct slice slice = mlo_slice_of(&rig->run, 1);
        struct pass pass = {.width = 1 << (workers > 1 ? 18 : 12), .slice = &slice};
        assert_ok(mlo_pass_run(&visit.terms.bound, &pass));
        assert_true(pass.exact);
    }
    if (!same_cost(rig->best.cost, optimum) || (optimum < INFINITY && !rig->best.improvements))
        fail_msg("seed %d: %.17g for %.17g", (int)sample->seed, rig->best.cost, optimum);
    tally->found += rig->best.improvements;
    close_all(&visit);
}

static void check_series(unsigned features, uint64_t first_seed, int count)
{
    struct tally tally = {0};
    count = scaled(count);
    for (int i = 0; i < count; i++) {
        struct sample *sample = sample_new((struct recipe){.seed = first_seed + (uint64_t)i,
                                                           .size = 2 + i % 7,
                                                           .most_points = 1 + i / 8 % 3,
                                                           .features = features});
        double optimum = oracle_truth(sample).optimum;
        check_positions(sample, optimum, &tally);
        check_pass(sample, optimum, 1, &tally);
        sample_free(sample);
    }
    /* A bound of zero would pass everything above. */
    assert_true(tally.positions > (int64_t)30 * count && tally.found > count / 2);
    assert_true(tally.tight > tally.positions / 50 && tally.risen > tally.positions / 10);
    assert_true(tally.triples > count);
}

static void it_holds_with_every_form(void **state)
{
    (void)state;
    check_series(WITH_EVERY_FORM, 0, 1000);
}

static void it_holds_where_it_is_tight(void **state)
{
    (void)state;
    check_series(WITH_NO_CALLBACKS | WITH_TERMS, 1000000, 1000);
    check_series(WITH_NO_CALLBACKS, 2000000, 500);
}

/* These have more entries and moves than the table of rises holds, and some more than one word. */
static void larger_passes_agree_with_the_full_recursion(void **state)
{
    (void)state;
    struct tally tally = {0};
    for (int i = 0; i < scaled(30); i++) {
        struct sample *sample = sample_new(
            (struct recipe){.seed = 3000000 + (uint64_t)i,
                            .size = i % 3 == 0 ? 70 : 12,
                            .most_points = i % 3 == 1 ? 12 : 2,
                            .features = (WITH_NO_CALLBACKS & ~WITH_FORBIDDEN) | WITH_TERMS,
                            .width = i % 3 == 0 ? 5 : 0});
        megalo_problem *problem = sample_problem(sample);
        check_pass(sample, full_optimum(problem), 2, &tally);
        megalo_problem_free(problem);
        sample_free(sample);
    }
    assert_true(tally.found > scaled(30) / 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_holds_with_every_form),
        cmocka_unit_test(it_holds_where_it_is_tight),
        cmocka_unit_test(larger_passes_agree_with_the_full_recursion),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
