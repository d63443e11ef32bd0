/* The search's quick prices against the literal costs of the same routes. */
#include "search/layout.h"
#include "search/moves.h"
#include "search/rig.h"

#include <stdlib.h>

enum { PRICING_KINDS = PRICE_BY_WALK + 1 };

/* Each step that the chain holds costs what the pricer says, or else pays a penalty. Returns the
 * number of valid steps. */
static int assert_steps_true(struct rig *rig)
{
    const struct chain *chain = &rig->annealer.searcher.chain;
    const struct visit *visits = chain->visits;
    double penalty = rig->tables.penalty;
    /* Rows of dense terms round each amount of a move and of a job by half a unit. */
    double rounding =
        1e-12 * rig->step + rig->model.size * rig->annealer.searcher.pricing.rows.unit;
    int valid = 0;
    assert_true(visits[rig->tables.head].list_cost == 0);
    mlo_pricer_fill_list(&rig->pricer);
    for (int from = rig->tables.head; visits[from].next != rig->tables.tail;
         from = visits[from].next) {
        int j = visits[from].next;
        double truth = mlo_price_step(&rig->pricer, visits[from].exit, visits[j].job);
        double believed =
            visits[from].move_cost + visits[j].list_cost + job_basis(&rig->tables, visits[j].job);
        pricer_remove(&rig->pricer, j);
        if (!chain_holds(chain, j))
            continue;
        if (truth >= penalty) {
            assert_true(believed + visits[j].job_cost >= penalty / 2);
            continue;
        }
        if (fabs(believed - truth) > 1e-9 * truth + rounding)
            fail_msg("a step costs %.17g, and not %.17g", truth, believed);
        valid++;
    }
    return valid;
}

/* Anneals the whole route and stretches of it, from far too hot to cold. */
static int anneal_and_check(struct rig *rig, double work)
{
    struct searcher *searcher = &rig->annealer.searcher;
    int size = rig->model.size;
    int valid = 0;
    for (int round = 0; round < 6; round++) {
        int from = round % 2 ? random_below(&searcher->random, size) : 0;
        int count = round % 2 ? 1 + random_below(&searcher->random, size - from) : size;
        double temperature = round < 2 ? rig->tables.penalty : rig->step / (round * round);
        mlo_annealer_take(&rig->annealer, &rig->route, from, count, rig->step);
        for (int part = 0; part < 4; part++) {
            mlo_anneal(&rig->annealer, temperature, temperature, work / 4);
            valid += assert_steps_true(rig);
        }
        mlo_annealer_refit(&rig->annealer);
        valid += assert_steps_true(rig);
        double cost = searcher->chain.cost;
        mlo_chain_recount(&searcher->chain);
        assert_true(fabs(cost - searcher->chain.cost) <= 1e-9 * cost + 1e-11 * rig->tables.penalty);
        mlo_chain_store(&searcher->chain, &rig->route, from);
        assert_obeys_pairs(rig, &rig->route);
    }
    return valid;
}

static struct sample *sample_with(int seed, unsigned forms)
{
    unsigned others = seed % 3 == 0 ? WITH_JOBS | WITH_ENDS : WITH_NO_CALLBACKS;
    return sample_new((struct recipe){.seed = (uint64_t)seed,
                                      .size = 3 + seed % 37,
                                      .most_points = 1 + seed / 4 % 3,
                                      .features = others | forms});
}

static void every_form_is_priced_truly(void **state)
{
    (void)state;
    static const unsigned forms[] = {WITH_LOADS, WITH_TERMS | WITH_DEMAND, WITH_PROMISES,
                                     WITH_EVERY_FORM};
    int valid[PRICING_KINDS] = {0};
    for (int seed = 0; seed < MAX(scaled(400), 100); seed++) {
        struct rig rig;
        if (set_up(&rig, sample_with(seed, forms[seed % 4]), seed % 5 != 0))
            valid[rig.tables.pricing] += anneal_and_check(&rig, 6e4);
        tear_down(&rig);
    }
    for (int kind = PRICE_LOADS; kind < PRICING_KINDS; kind++)
        assert_true(valid[kind] > 100);
}

static void sparse_terms_are_priced_truly_on_layouts(void **state)
{
    (void)state;
    for (int seed = 0; seed < 6; seed++) {
        struct layout layout = {.side = 3 + 2 * seed,
                                .holes = seed % 3,
                                .jobs = 4,
                                .lift = 20,
                                .breach = 30,
                                .rules = seed % 2 ? LAYOUT_RULES : LAYOUT_NO_RULES};
        struct layout_map map;
        struct rig rig;
        assert_true(set_up_problem(&rig, mapped_layout_problem(layout, &map), 1, seed < 2));
        assert_int_equal(rig.tables.pricing, PRICE_SPARSE_TERMS);
        /* Too little room for the watches must cost only time. */
        if (seed % 3 == 1)
            rig.annealer.searcher.pricing.watches.room = 2 * rig.model.size;
        assert_true(anneal_and_check(&rig, 1e6) > 0);
        tear_down(&rig);
        layout_map_free(&map);
    }
}

/* A few terms fit no row, by a curve or by a huge amount. */
static void add_dense_term(megalo_problem *problem, megalo_payer payer, int from, int to,
                           struct random *random)
{
    enum { MOST = 32 };
    int32_t all[MOST], size = megalo_problem_megalopolis_count(problem);
    double amounts[MOST];
    const double knots[] = {0, 0, 5, 1, 1e7, 1e7};
    for (int k = 0; k < size; k++) {
        all[k] = k;
        amounts[k] = random_below(random, 2000) ? random_unit(random) : 1e5;
    }
    megalo_when when = random_below(random, 2) ? MEGALO_ONCE_DONE : MEGALO_WHILE_REMAINS;
    assert_ok(megalo_problem_add_term(problem, payer, from, to, when, all, amounts, size, knots,
                                      random_below(random, 30) ? 0 : 3));
}

/* Each megalopolis has two points, and all four jobs between them. */
static megalo_problem *dense_problem(int size)
{
    megalo_problem *problem = megalo_problem_new(NULL);
    struct random random = {(uint64_t)size};
    assert_ok(megalo_problem_add_points(problem, 2 * size + 1));
    assert_ok(megalo_problem_set_start(problem, 2 * size));
    for (int32_t j = 0; j < size; j++)
        assert_ok(megalo_problem_add_megalopolis(problem, (int32_t[]){2 * j, 2 * j + 1}, 2));
    assert_ok(megalo_problem_add_pair(problem, size - 1, 0));
    for (int from = 0; from <= 2 * size; from++)
        for (int to = 0; to < 2 * size; to++) {
            if (from / 2 == to / 2)
                assert_ok(megalo_problem_add_job(problem, from, to, 1e6));
            add_dense_term(problem, from / 2 == to / 2 ? MEGALO_JOB : MEGALO_MOVE, from, to,
                           &random);
        }
    return problem;
}

static void dense_terms_are_priced_truly(void **state)
{
    (void)state;
    for (int size = 13; size <= 32; size += 6) {
        struct rig rig;
        assert_true(set_up_problem(&rig, dense_problem(size), 1, true));
        assert_int_equal(rig.tables.pricing, PRICE_DENSE_TERMS);
        /* The jobs' large fixed costs must not drown the amounts. */
        assert_true(rig.annealer.searcher.pricing.rows.unit < 1e-4);
        /* Too few slots for the rows must cost only time. */
        if (size > 20) {
            rig.annealer.searcher.pricing.rows.slot_count = 50;
            rig.annealer.searcher.pricing.rows.hashed = true;
        }
        assert_true(anneal_and_check(&rig, 4e5) > 0);
        tear_down(&rig);
    }
}

/* Cuts the whole route at random, and takes the pieces in a random order and direction. */
static int draw_pieces(struct searcher *searcher, struct piece *pieces)
{
    int last = searcher->sums.last - 1;
    int count = 0;
    for (int first = 1; first <= last; count++) {
        int end = count == 5 ? last : first + random_below(&searcher->random, last - first + 1);
        int other = random_below(&searcher->random, count + 1);
        pieces[count] = pieces[other];
        pieces[other] = (struct piece){first, end, random_below(&searcher->random, 2)};
        first = end + 1;
    }
    return count;
}

/* Says whether there were two valid routes to compare. */
static bool check_pieces(struct rig *rig, struct sequence *changed)
{
    struct searcher *searcher = &rig->annealer.searcher;
    struct piece pieces[6] = {0};
    int count = draw_pieces(searcher, pieces);
    int *job = changed->jobs;
    for (const struct piece *piece = pieces; piece < pieces + count; piece++)
        for (int i = 0; i <= piece->last - piece->first; i++, job++) {
            *job = rig->route.jobs[(piece->turned ? piece->last - i : piece->first + i) - 1];
            *job = piece->turned && rig->tables.turned ? rig->tables.turned[*job] : *job;
        }
    double before = mlo_price_route(&rig->pricer, rig->route.start, rig->route.jobs);
    double after = mlo_price_route(&rig->pricer, rig->route.start, changed->jobs);
    if (before + after >= rig->tables.penalty)
        return false;
    double estimate =
        mlo_estimate_pieces(searcher, 0, searcher->sums.last, pieces, count, INFINITY);
    assert_true(fabs(estimate - (after - before)) <=
                1e-9 * (before + after) + 1e-12 * rig->tables.penalty);
    return true;
}

static bool check_ruin(struct rig *rig)
{
    struct searcher *searcher = &rig->annealer.searcher;
    struct trial *trial = &searcher->trial;
    trial->threshold = trial->fixed_threshold = trial->estimate_limit = INFINITY;
    bool priced =
        mlo_ruin_and_recreate(searcher, random_below(&searcher->random, rig->model.size)) &&
        mlo_price_trial(searcher);
    bool valid = priced && searcher->chain.cost + fabs(trial->delta) < rig->tables.penalty / 2;
    if (valid)
        assert_true(fabs(trial->estimate - trial->delta) <=
                    1e-9 * searcher->chain.cost + 1e-12 * rig->tables.penalty);
    mlo_trial_undo(searcher);
    return valid;
}

static void running_sums_are_exact_for_loads(void **state)
{
    (void)state;
    int orders = 0, ruins = 0;
    for (int seed = 0; seed < MAX(scaled(300), 60); seed++) {
        struct rig rig;
        if (set_up(&rig, sample_with(seed, WITH_LOADS), true) &&
            rig.tables.pricing == PRICE_LOADS) {
            struct sequence changed = new_sequence(&rig);
            mlo_annealer_take(&rig.annealer, &rig.route, 0, rig.model.size, INFINITY);
            for (int round = 0; round < 10; round++) {
                mlo_anneal(&rig.annealer, rig.step, rig.step, 2e4);
                mlo_chain_store(&rig.annealer.searcher.chain, &rig.route, 0);
                for (int i = 0; i < 5; i++) {
                    orders += check_pieces(&rig, &changed);
                    ruins += check_ruin(&rig);
                }
            }
        }
        tear_down(&rig);
    }
    assert_true(orders > 300 && ruins > 300);
}

enum { POINTS = 41 };

struct waiting {
    double distances[POINTS * POINTS], weights[POINTS - 1];
    bool alone; /* The callback gives the whole cost. */
};

static int waiting_cost(void *user, int32_t from, int32_t to, const megalo_list *list, double *cost)
{
    const struct waiting *waiting = user;
    double scale = waiting->alone;
    for (int j = 0; j < POINTS - 1; j++)
        scale += megalo_list_contains(list, j) ? waiting->weights[j] : 0;
    *cost = scale * waiting->distances[from * POINTS + to];
    return 0;
}

static megalo_problem *waiting_problem(struct waiting *waiting)
{
    megalo_problem *problem = megalo_problem_new(NULL);
    struct random random = {7};
    assert_ok(megalo_problem_add_points(problem, POINTS));
    assert_ok(megalo_problem_set_start(problem, 0));
    for (int32_t point = 1; point < POINTS; point++) {
        assert_ok(megalo_problem_add_megalopolis(problem, &point, 1));
        waiting->weights[point - 1] = waiting->alone ? 2 : 1 + 5 * random_unit(&random);
    }
    for (int i = 0; i < POINTS * POINTS; i++)
        waiting->distances[i] = 1 + random_unit(&random);
    if (!waiting->alone)
        assert_ok(megalo_problem_set_matrix(problem, waiting->distances, POINTS));
    assert_ok(megalo_problem_set_move_surcharge_callback(problem, waiting_cost, waiting, 0));
    return problem;
}

static void a_callback_that_scales_moves_is_seen_through(void **state)
{
    (void)state;
    for (int alone = 0; alone < 2; alone++) {
        struct waiting *waiting = must_allocate(1, sizeof *waiting);
        struct rig rig;
        waiting->alone = alone;
        assert_true(set_up_problem(&rig, waiting_problem(waiting), 1, true));
        assert_int_equal(rig.tables.stand_ins, alone);
        assert_non_null(rig.tables.scale.weights);
        /* The stand-ins are what the last move costs, with a scale of 3. */
        for (int step = 1; step + 1 < rig.model.size; step++) {
            int j = model_job_owner(&rig.model, rig.route.jobs[step]);
            double weight = waiting->weights[rig.model.megalopolis_id[j]] / (alone ? 3 : 1);
            assert_true(fabs(rig.tables.scale.weights[j] - weight) < 1e-9);
        }
        assert_true(anneal_and_check(&rig, 1e5) > 0);
        tear_down(&rig);
        free(waiting);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_is_priced_truly),
        cmocka_unit_test(sparse_terms_are_priced_truly_on_layouts),
        cmocka_unit_test(dense_terms_are_priced_truly),
        cmocka_unit_test(running_sums_are_exact_for_loads),
        cmocka_unit_test(a_callback_that_scales_moves_is_seen_through),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
