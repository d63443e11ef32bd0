#include "bound/prover.h"

#include "bound/program.h"
#include "bound/recursion.h"

enum { NARROWEST = 8, WIDEST = 1 << 28, STALL_ROUNDS = 4, FREE_LANDMARKS = 4 };

#define ITERATIONS 150
#define CUT_PATIENCE 3
#define MOST_ARCS 1.5e7

struct prover {
    const struct model *model;
    struct run *run;
    struct incumbent *best;
    struct relaxation relaxation;
    struct program program;
    bool begun, finished;
    int rounds;
    int idle_rounds;             /* In a row, that found nothing to strengthen. */
    double values[STALL_ROUNDS]; /* Of the program in the last rounds, in a ring. */
    int landmark_round;          /* When the last one was added. */
    double spent, table_work;
    double root;          /* The best bound of the relaxation. */
    double program_share; /* Of a period. */
    double work_per_width;
    int widest; /* What the memory allows. */
};

bool mlo_prover_fits(const struct model *model)
{
    return model->size > 0 && mlo_network_fits(model);
}

double mlo_prover_first_work(const struct model *model)
{
    double size = model->size;
    double points = model->exit_count;
    return 5e5 * size + 2e3 * size * size + (100 + size / 4) * points * points +
           4 * points * model->job_count;
}

megalo_error mlo_prover_new(const struct model *model, struct run *run, struct incumbent *best,
                            struct prover **prover)
{
    *prover = mlo_alloc(run->memory, 1, sizeof **prover);
    if (!*prover)
        return MEGALO_ERROR_MEMORY;
    **prover = (struct prover){.model = model,
                               .run = run,
                               .best = best,
                               .program_share = 0.8,
                               .work_per_width = 1500.0 * model->size,
                               .widest = WIDEST};
    return MEGALO_OK;
}

void mlo_prover_free(struct prover *prover)
{
    if (!prover)
        return;
    if (prover->begun) {
        mlo_program_release(&prover->program);
        mlo_relaxation_release(&prover->relaxation);
    }
    mlo_free(prover->run->memory, prover);
}

bool mlo_prover_finished(const struct prover *prover)
{
    return prover->finished;
}

double mlo_prover_next_work(const struct prover *prover)
{
    double growth = prover->program_share < 0.3 ? 1 : 0.5; /* Only the widest pass counts. */
    double work = MAX(growth * prover->spent, 6 * prover->table_work);
    return MAX(work, mlo_prover_first_work(prover->model));
}

static double work_done(const struct prover *prover)
{
    return (double)shared_get(&prover->run->work);
}

static megalo_error begin(struct prover *prover)
{
    const struct model *model = prover->model;
    const struct incumbent *best = prover->best;
    prover->begun = true;
    megalo_error error = mlo_relaxation_init(&prover->relaxation, model, prover->run, best->cost);
    if (error || run_stopped(prover->run))
        return error;
    if (!prover->relaxation.network.possible) {
        prover->finished = true;
        mlo_incumbent_raise(prover->best, INFINITY);
        return MEGALO_OK;
    }
    int *route = mlo_take(&prover->relaxation.arena, (size_t)model->size + 1, sizeof(int));
    if (!route)
        return MEGALO_ERROR_MEMORY;
    route[0] = model_start_exit(model, best->start);
    for (int i = 0; i < model->size && best->cost < INFINITY; i++)
        route[i + 1] = model->jobs[best->jobs[i]].exit;
    return mlo_program_init(&prover->program, &prover->relaxation,
                            best->cost < INFINITY ? route : NULL);
}

/* States multiply with what points remember, and the table must leave room for the recursion. */
static bool may_remember_more(const struct prover *prover)
{
    const struct states *states = &prover->relaxation.states;
    double table = (prover->model->size + 1.0) * states->count * sizeof(double);
    double graph = (double)states->arc_count * (sizeof(int) + sizeof(double));
    return (double)states->arc_count < MOST_ARCS && table < 1e9 &&
           4 * (table + graph) < (double)mlo_memory_left(prover->run->memory);
}

/* Whether cuts and memories have ceased to close the gap. */
static bool stalled(const struct prover *prover)
{
    const struct program *program = &prover->program;
    double gain = program->value - prover->values[prover->rounds % STALL_ROUNDS];
    return prover->rounds - prover->landmark_round > STALL_ROUNDS && program->error < 5e-3 &&
           fabs(gain) < 0.03 * (prover->best->cost - program->value);
}

/* Each one doubles the states, so it must promise a fair part of the gap. */
static megalo_error add_landmark(struct prover *prover, int *grown)
{
    struct states *states = &prover->relaxation.states;
    int landmark = 0;
    double miss = 0;
    if (states->landmark_count == MOST_LANDMARKS)
        return MEGALO_OK;
    megalo_error error = mlo_program_find_landmark(&prover->program, &landmark, &miss);
    if (!error && miss > 0.05 * (prover->best->cost - prover->program.value)) {
        mlo_states_add_landmark(states, landmark);
        /* A few may be needed before any tells. After those, the program must earn its share. */
        if (states->landmark_count <= FREE_LANDMARKS)
            prover->program_share = MAX(prover->program_share, 0.5);
        ++*grown;
    }
    prover->landmark_round = prover->rounds;
    return error;
}

/* Answers the cheats of the last flow with cuts and memories. */
static megalo_error strengthen(struct prover *prover)
{
    struct program *program = &prover->program;
    struct cuts *cuts = &prover->relaxation.cuts;
    int added = 0;
    int grown = 0;
    mlo_cuts_age(cuts, CUT_PATIENCE);
    megalo_error error =
        mlo_cuts_separate(cuts, program->streams, program->stream_count, prover->rounds, &added);
    mlo_cuts_index(cuts);
    if (!error && may_remember_more(prover))
        error = mlo_program_remember(program, 1 + 3 * prover->model->size / 10, &grown);
    if (!error && may_remember_more(prover) && stalled(prover))
        error = add_landmark(prover, &grown);
    prover->idle_rounds = added + grown == 0 && program->error < 1e-3 ? prover->idle_rounds + 1 : 0;
    return error;
}

static megalo_error run_round(struct prover *prover)
{
    struct program *program = &prover->program;
    megalo_error error = MEGALO_OK;
    if (prover->rounds > 0 && program->error < SETTLED_ERROR)
        error = strengthen(prover);
    if (!error && !run_stopped(prover->run) && prover->rounds > 0)
        error = mlo_program_rebuild(program);
    for (int i = 0; i < 2 && !error && !run_stopped(prover->run); i++) {
        error = mlo_program_widen(program);
        if (!error && !run_stopped(prover->run))
            error = mlo_program_descend(program, ITERATIONS);
    }
    prover->values[prover->rounds++ % STALL_ROUNDS] = program->value;
    return error;
}

/* Whether the program has gone as far as it usefully can for now. */
static bool program_rests(const struct prover *prover)
{
    const struct program *program = &prover->program;
    double reach = prover->best->cost - (prover->model->integral ? 0.9 : 0);
    return prover->idle_rounds > STALL_ROUNDS + 1 ||
           (program->value > reach && program->error < 0.01 && prover->root < reach &&
            prover->rounds % 8 == 0);
}

/* The program earns its share by the part of the gap that it closed in the last period. */
static void take_root(struct prover *prover, const struct table *table)
{
    double gap = prover->best->cost - prover->root;
    double closed = gap < INFINITY ? (table->root - prover->root) / gap : 0.1;
    if (prover->spent > 0) {
        double share = closed > 0.2 ? 0.8 : closed > 0.05 ? 0.5 : closed > 0.01 ? 0.3 : 0.1;
        prover->program_share = (prover->program_share + share) / 2;
    }
    prover->root = MAX(prover->root, table->root);
    mlo_incumbent_raise(prover->best, table->root - mlo_table_margin(table, table->root));
}

/* Too little memory narrows later passes. It is an error once they can be no wider. */
static megalo_error run_pass(struct prover *prover, const struct table *table, double work,
                             const struct slice *slice)
{
    struct slice longer = *slice;
    longer.seconds *= 2;
    longer.work = INFINITY;
    double width = fmax(fmin(work / prover->work_per_width, prover->widest), NARROWEST);
    struct pass pass = {.width = (int)width, .slice = &longer};
    double before = work_done(prover);
    prover->run->phase = "recursion";
    megalo_error error = mlo_pass_run(table, prover->best, &pass);
    prover->finished = pass.exact;
    if (pass.ended)
        prover->work_per_width =
            MAX((work_done(prover) - before) / width, prover->work_per_width / 4);
    if (error && pass.width > NARROWEST) {
        prover->widest = pass.width * 2 / 3;
        return MEGALO_OK;
    }
    if (!error && !pass.exact && pass.width >= prover->widest && prover->program_share < 0.2)
        return MEGALO_ERROR_MEMORY;
    return error;
}

/* The work that is left of a slice, at the pace that it has had so far. */
static double work_left(const struct prover *prover, const struct slice *slice)
{
    double used = mlo_slice_used(prover->run, slice);
    double done = work_done(prover) - slice->first_work;
    return fmin(slice->work - done, done * (1 - used) / fmax(used, 1e-3));
}

static megalo_error bound_and_recurse(struct prover *prover, const struct slice *slice)
{
    struct table table;
    double work = work_left(prover, slice);
    double before = work_done(prover);
    megalo_error error = mlo_table_build(&table, &prover->relaxation);
    if (!error && !run_stopped(prover->run)) {
        take_root(prover, &table);
        if (!incumbent_settled(prover->best))
            error = mlo_table_prepare(&table);
    }
    prover->table_work = work_done(prover) - before;
    if (!error && !run_stopped(prover->run) && !incumbent_settled(prover->best))
        error = run_pass(prover, &table, work, slice);
    mlo_table_release(&table);
    return error;
}

megalo_error mlo_prover_period(struct prover *prover, const struct slice *slice)
{
    struct run *run = prover->run;
    run->phase = "bound";
    megalo_error error = prover->begun ? MEGALO_OK : begin(prover);
    if (error || prover->finished)
        return error;
    while (!error && !run_stopped(run)) {
        error = run_round(prover);
        if (program_rests(prover) || mlo_slice_used(run, slice) >= prover->program_share)
            break;
    }
    if (!error && !run_stopped(run))
        error = bound_and_recurse(prover, slice);
    prover->spent += work_done(prover) - slice->first_work;
    return error;
}
