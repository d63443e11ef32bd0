/* The bound at every position that a route can reach is at most the oracle's value there. */
#include "base/random.h"
#include "bound/fixed/program.h"
#include "bound/fixed/table.h"
#include "bound/floor.h"
#include "rig.h"
#include "support/oracle.h"

#include <stdlib.h>

struct tally {
    int64_t positions, tight, cuts, combs, remembered;
};

struct visit {
    struct rig *rig;
    const struct table *table;
    const struct oracle *oracle;
    struct summary summary;
    int start;
    double *combs; /* By list, then by exit: what one way there leaves of their credit, or NaN. */
    struct tally *tally;
};

static double true_value(const struct visit *visit, int exit, uint64_t list)
{
    const struct model *model = &visit->rig->model;
    struct set set = {{0}};
    for (int j = 0; j < model->size; j++)
        if (bits_has(&list, j))
            set = set_flip(set, model->megalopolis_id[j]);
    return oracle_value(visit->oracle, model->exit_point[exit], set);
}

static void check_position(const struct visit *visit, int exit, uint64_t list)
{
    const struct model *model = &visit->rig->model;
    struct summary summary = visit->summary;
    int last = model->exit_owner[exit];
    uint64_t parent = last < 0 ? list : list | (uint64_t)1 << last;
    mlo_table_summarize(visit->table, &parent, &summary);
    if (last >= 0)
        mlo_table_leave_out(visit->table, &parent, last, &summary);
    double bound = fmax(visit->combs[list * (size_t)model->exit_count + (size_t)exit], 0) +
                   mlo_table_credit(visit->table, &summary, visit->start, exit) +
                   table_walk(visit->table, exit, &list, bit_count(list));
    double truth = true_value(visit, exit, list);
    if (visit->rig->model.exit_owner[exit] < 0)
        truth += visit->rig->model.start_cost[visit->start];
    if (!(bound <= truth + mlo_table_margin(visit->table, truth)))
        fail_msg("%.17g exceeds %.17g at exit %d, list %x", bound, truth, exit, (unsigned)list);
    visit->tally->positions++;
    visit->tally->tight += truth > 0 && truth < INFINITY && bound > 0.99 * truth;
}

static void mark_successors(const struct visit *visit, int exit, uint64_t list)
{
    const struct model *model = &visit->rig->model;
    struct pricer *pricer = &visit->rig->best.pricer;
    mlo_pricer_set_list(pricer, &list);
    for (int job = 0; job < model->job_count; job++) {
        int j = model_job_owner(model, job);
        if (bits_has(&list, j) && model_may_go_next(model, j, &list) &&
            mlo_price_step(pricer, exit, job) < INFINITY)
            visit->combs[(list ^ (uint64_t)1 << j) * (size_t)model->exit_count +
                         (size_t)model->jobs[job].exit] =
                visit->combs[list * (size_t)model->exit_count + (size_t)exit] -
                combs_discount(&visit->table->relaxation->combs, exit, model->jobs[job].exit);
    }
}

static void check_start(struct visit *visit, const struct sample *sample)
{
    const struct model *model = &visit->rig->model;
    size_t exits = (size_t)model->exit_count;
    size_t lists = (size_t)1 << model->size;
    int exit = model_start_exit(model, visit->start);
    struct oracle *oracle =
        oracle_new(sample, sample->resumed_at < 0 ? model->exit_point[exit] : 0);
    visit->oracle = oracle;
    visit->combs = must_allocate(lists * exits, sizeof(double));
    for (size_t cell = 0; cell < lists * exits; cell++)
        visit->combs[cell] = NAN;
    visit->combs[(lists - 1) * exits + (size_t)exit] = visit->table->relaxation->combs.credit;
    for (size_t cell = lists * exits; cell-- > 0;)
        if (!isnan(visit->combs[cell])) {
            check_position(visit, (int)(cell % exits), cell / exits);
            mark_successors(visit, (int)(cell % exits), cell / exits);
        }
    free(visit->combs);
    oracle_free(oracle);
}

static void tune(struct program *program, int rounds, int landmarks)
{
    struct states *states = &program->relaxation->states;
    struct cuts *cuts = &program->relaxation->cuts;
    for (int round = 0; round < rounds; round++) {
        int count = 0;
        assert_ok(mlo_program_widen(program));
        assert_ok(mlo_program_descend(program, 60, round % 2 * states->network->scale));
        assert_ok(mlo_cuts_separate(cuts, program->moves, program->move_count, round, &count));
        mlo_cuts_index(cuts);
        assert_ok(mlo_combs_separate(&program->relaxation->combs, program->moves,
                                     program->move_count, round, 1e4, &count));
        assert_ok(mlo_program_remember(program, 4, &count));
        int landmark = 0;
        double miss = 0;
        assert_ok(mlo_program_find_landmark(program, &landmark, &miss));
        if (states->landmark_count < landmarks)
            mlo_states_add_landmark(states, miss > 0 ? landmark : round % states->network->size);
        assert_ok(mlo_program_rebuild(program));
    }
}

/* Validity must not depend on good choices, and tuning leaves most cuts without a multiplier. */
static void scramble(struct relaxation *relaxation, uint64_t seed)
{
    const struct network *network = &relaxation->network;
    struct random random = {seed};
    for (int c = 0; c < relaxation->cuts.count; c++)
        relaxation->cuts.items[c].multiplier += network->scale * random_unit(&random) / 4;
    struct combs *combs = &relaxation->combs;
    if (combs->room > 0 && add_random_comb(combs, 3, network->size < 8 ? 1 : 2, &random))
        combs->items[combs->count - 1].multiplier = network->scale * random_unit(&random) / 4;
    for (int s = 0; s < network->model->start_count && network->model->finish_stride; s++)
        relaxation->starts[s] += network->scale * random_unit(&random);
    for (int p = 0; p < network->exits; p++)
        bits_fill(states_near(&relaxation->states, p), network->exit_words, network->exits);
    assert_ok(mlo_states_build(&relaxation->states));
}

static void check_relaxation(struct rig *rig, struct relaxation *relaxation,
                             const struct sample *sample, struct tally *tally)
{
    struct program program;
    struct table table;
    assert_ok(mlo_program_init(&program, relaxation, NULL));
    tune(&program, (int)(sample->seed % 9), (int)(sample->seed % 5));
    if (sample->seed % 4 == 0)
        scramble(relaxation, sample->seed);
    assert_ok(mlo_table_build(&table, relaxation));
    assert_ok(mlo_table_prepare(&table));
    struct visit visit = {.rig = rig, .table = &table, .tally = tally};
    mlo_summary_init(&visit.summary, &table, &table.arena);
    for (; visit.start < rig->model.start_count; visit.start++)
        check_start(&visit, sample);
    mlo_incumbent_raise(&rig->best, table.root - mlo_table_margin(&table, table.root));
    for (int c = 0; c < relaxation->cuts.count; c++)
        tally->cuts += relaxation->cuts.items[c].multiplier > 0;
    tally->combs += relaxation->combs.priced;
    tally->remembered += relaxation->states.count - relaxation->network.exits;
    mlo_table_release(&table);
    mlo_program_release(&program);
}

static void check_sample(const struct sample *sample, struct tally *tally)
{
    struct rig rig;
    rig_start(&rig, sample, 1, sample->seed % 3 != 0);
    struct slice slice = mlo_slice_of(&rig.run, 1);
    assert_ok(mlo_floor_raise(&rig.model, &rig.run, &rig.best, &slice));
    if (rig.model.size > 0) {
        struct relaxation relaxation;
        assert_ok(mlo_relaxation_init(&relaxation, &rig.model, &rig.run, INFINITY));
        if (relaxation.network.possible)
            check_relaxation(&rig, &relaxation, sample, tally);
        else
            mlo_incumbent_raise(&rig.best, INFINITY);
        mlo_relaxation_release(&relaxation);
    }
    assert_true(rig.best.lower_bound <= full_optimum(rig.problem) * (1 + 1e-14));
    rig_stop(&rig);
}

static void check_series(unsigned features, uint64_t first_seed, int count)
{
    struct tally tally = {0};
    count = scaled(count);
    for (int i = 0; i < count; i++) {
        struct sample *sample = sample_new((struct recipe){.seed = first_seed + (uint64_t)i,
                                                           .size = 1 + i % 8 + (i % 64 == 7),
                                                           .most_points = 1 + i / 8 % 4,
                                                           .features = features});
        check_sample(sample, &tally);
        sample_free(sample);
    }
    /* A bound of zero would pass everything above. */
    assert_true(tally.positions > (int64_t)50 * count);
    assert_true(tally.tight > tally.positions / 25);
    assert_true(tally.cuts > count / 2 && tally.remembered > count / 2 && tally.combs > count / 50);
}

static void bounds_hold_with_every_feature(void **state)
{
    (void)state;
    check_series(WITH_ALL, 0, 800);
}

static void bounds_hold_where_they_are_tight(void **state)
{
    (void)state;
    check_series(WITH_NO_CALLBACKS, 1000000, 1200);
}

/* Small problems never wake a second thread. */
static void threads_list_the_same_states_and_walks(void **state)
{
    (void)state;
    struct sample *sample = sample_new((struct recipe){
        .seed = 4, .size = 24, .most_points = 40, .features = WITH_PAIRS, .costs = COSTS_REAL});
    struct rig rig;
    struct relaxation relaxation;
    struct program program;
    struct table tables[2];
    rig_start(&rig, sample, 3, true);
    assert_ok(mlo_relaxation_init(&relaxation, &rig.model, &rig.run, INFINITY));
    assert_ok(mlo_program_init(&program, &relaxation, NULL));
    tune(&program, 4, 2);
    scramble(&relaxation, 1);
    assert_int_equal(workers_for(&relaxation.network, (int64_t)relaxation.states.arc_count), 3);
    for (int i = 0; i < 2; i++, rig.run.workers = 1) {
        assert_ok(mlo_states_build(&relaxation.states));
        assert_ok(mlo_table_build(&tables[i], &relaxation));
    }
    assert_true(tables[0].root < INFINITY);
    assert_memory_equal(tables[0].walks, tables[1].walks,
                        25 * ((size_t)relaxation.states.count + 1) * sizeof(double));
    mlo_table_release(&tables[0]);
    mlo_table_release(&tables[1]);
    mlo_program_release(&program);
    mlo_relaxation_release(&relaxation);
    rig_stop(&rig);
    sample_free(sample);
}

static double value_on_threads(const struct sample *sample, int workers)
{
    struct rig rig;
    struct relaxation relaxation;
    struct program program;
    rig_start(&rig, sample, workers, true);
    assert_ok(mlo_relaxation_init(&relaxation, &rig.model, &rig.run, INFINITY));
    const struct network *network = &relaxation.network;
    for (int x = 0; x < network->exits; x++)
        for (int head = 0; head < network->exits; head++)
            if (network_cost(network, x, head) < INFINITY)
                bits_add(states_near(&relaxation.states, x), head);
    rig.run.workers = 1;
    assert_ok(mlo_program_init(&program, &relaxation, NULL));
    tune(&program, 1, 0);
    assert_true(program.column_count > 40000 && relaxation.cuts.count > 0);
    rig.run.workers = workers;
    assert_ok(mlo_program_descend(&program, 30, 0));
    double value = program.value;
    mlo_program_release(&program);
    mlo_relaxation_release(&relaxation);
    rig_stop(&rig);
    return value;
}

static void threads_take_the_same_gradient_steps(void **state)
{
    (void)state;
    struct sample *sample = sample_new((struct recipe){
        .seed = 4, .size = 24, .most_points = 40, .features = WITH_PAIRS, .costs = COSTS_REAL});
    double alone = value_on_threads(sample, 1);
    assert_true(fabs(value_on_threads(sample, 3) - alone) < 1e-9 * fabs(alone));
    sample_free(sample);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bounds_hold_with_every_feature),
        cmocka_unit_test(bounds_hold_where_they_are_tight),
        cmocka_unit_test(threads_list_the_same_states_and_walks),
        cmocka_unit_test(threads_take_the_same_gradient_steps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
