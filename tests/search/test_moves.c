/* The moves alone, without the exact steps that would settle these small problems for them. */
#include "search/crossover.h"
#include "search/rig.h"
#include "support/oracle.h"

/* What the chain believes of each visit is what a fresh look finds, but for penalties on entries
 * that have opened since. */
static void assert_consistent(struct rig *rig, int from, int count)
{
    const struct searcher *searcher = &rig->annealer.searcher;
    mlo_chain_store(&searcher->chain, &rig->route, from);
    assert_obeys_pairs(rig, &rig->route);
    struct arena arena = arena_on(&rig->memory);
    struct searcher fresh;
    mlo_searcher_init(&fresh, &rig->tables, 0, 0, &arena);
    mlo_searcher_take(&fresh, &rig->route, from, count);
    double sum = searcher->chain.visits[searcher->chain.right].list_cost;
    for (int j = searcher->chain.left; j != searcher->chain.right;
         j = searcher->chain.visits[j].next) {
        const struct visit *visit = &searcher->chain.visits[j];
        assert_true(visit->label < searcher->chain.visits[visit->next].label);
        assert_int_equal(searcher->chain.visits[visit->next].previous, j);
        assert_true(visit->move_cost == fresh.chain.visits[j].move_cost);
        assert_true(visit->job_cost == fresh.chain.visits[j].job_cost ||
                    chain_breaks_rule(&searcher->chain, j));
        assert_true(searcher->chain.visits[visit->next].list_cost ==
                    fresh.chain.visits[visit->next].list_cost);
        sum += visit->move_cost + visit->job_cost + visit->list_cost;
    }
    assert_true(fabs(sum - searcher->chain.cost) <= 1e-9 * sum + 1e-13 * rig->tables.penalty);
    mlo_arena_release(&arena);
}

static void trials_keep_the_chain_true(void **state)
{
    (void)state;
    for (int seed = 0; seed < 200; seed++) {
        struct recipe recipe = {.seed = (uint64_t)seed,
                                .size = 3 + seed % 50,
                                .most_points = 1 + seed % 4,
                                .features = WITH_ALL};
        struct rig rig;
        bool usable = set_up(&rig, sample_new(recipe), seed % 3 != 0);
        for (int round = 0; usable && round < 6; round++) {
            struct random *random = &rig.annealer.searcher.random;
            int size = rig.model.size;
            int from = round % 2 ? random_below(random, size) : 0;
            int count = round % 2 ? 1 + random_below(random, size - from) : size;
            double temperature = round < 2 ? rig.tables.penalty : rig.step / (round * round);
            mlo_annealer_take(&rig.annealer, &rig.route, from, count, rig.step);
            mlo_anneal(&rig.annealer, temperature, temperature, 1e5);
            mlo_annealer_refit(&rig.annealer);
            assert_consistent(&rig, from, count);
        }
        tear_down(&rig);
    }
}

static bool anneals_to(struct rig *rig, double optimum)
{
    struct annealer *annealer = &rig->annealer;
    annealer->keeps_best = true;
    double least = INFINITY;
    for (int round = 0; round < 100 && !same_cost(least, optimum); round++) {
        mlo_annealer_take(annealer, &rig->route, 0, rig->model.size, INFINITY);
        mlo_anneal(annealer, rig->tables.penalty, rig->tables.penalty / 10, 5e4);
        mlo_anneal(annealer, rig->step, rig->step / 100, 2e5);
        mlo_chain_store(&annealer->searcher.chain, &rig->route, 0);
        least = mlo_price_route(&rig->pricer, annealer->best.start, annealer->best.jobs);
    }
    return same_cost(least, optimum);
}

static void annealing_reaches_the_optimum(void **state)
{
    (void)state;
    int feasible = 0;
    int missed = 0;
    for (int seed = 0; seed < 500; seed++) {
        struct sample *sample = sample_new((struct recipe){.seed = 1000 + (uint64_t)seed,
                                                           .size = 2 + seed % 7,
                                                           .most_points = 3,
                                                           .features = WITH_ALL});
        double optimum = oracle_truth(sample).optimum;
        struct rig rig;
        if (set_up(&rig, sample, seed % 5 != 0) && optimum < INFINITY) {
            feasible++;
            bool reached = anneals_to(&rig, optimum);
            missed += !reached;
            /* Hashed callbacks leave no slope to follow, so a few of those may be missed. */
            if (!reached && !rig.model.depends_on_list)
                fail_msg("seed %d misses %g", seed, optimum);
        }
        tear_down(&rig);
    }
    assert_true(feasible > 250);
    assert_true(missed <= feasible / 40);
}

static void children_obey_the_pairs(void **state)
{
    (void)state;
    int children = 0;
    for (int seed = 0; seed < 60; seed++) {
        struct rig rig;
        if (set_up(&rig,
                   sample_new((struct recipe){.seed = (uint64_t)seed,
                                              .size = 2 + seed,
                                              .most_points = 2,
                                              .features = WITH_NO_CALLBACKS}),
                   true)) {
            struct crossover crossover;
            struct sequence father = new_sequence(&rig);
            mlo_crossover_init(&crossover, &rig.annealer.searcher, &rig.arena);
            mlo_annealer_take(&rig.annealer, &rig.route, 0, rig.model.size, INFINITY);
            mlo_anneal(&rig.annealer, rig.tables.penalty, rig.tables.penalty, 1e5);
            mlo_chain_store(&rig.annealer.searcher.chain, &father, 0);
            for (int i = 0; i < 40; i++) {
                assert_false(mlo_cross(&crossover, &father, &father, i % 2));
                if (mlo_cross(&crossover, &rig.route, &father, i % 2)) {
                    assert_obeys_pairs(&rig, &crossover.route);
                    children++;
                }
            }
        }
        tear_down(&rig);
    }
    assert_true(children > 1000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(trials_keep_the_chain_true),
        cmocka_unit_test(annealing_reaches_the_optimum),
        cmocka_unit_test(children_obey_the_pairs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
