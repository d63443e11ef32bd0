/* Tightens the bound on fixed costs in rounds. Each answers the cheats of the last flow with cuts,
 * memories or a landmark, and then solves the program again. */
#include "bound/fixed/fixed.h"

enum {
    DESCENTS = 2,       /* In a round, each with new columns: the first ones are never enough. */
    ITERATIONS = 150,   /* Of a descent. Longer ones solve a program that is about to change. */
    PER_LANDMARK = 60,  /* More iterations, as the flow has further to spread. */
    ROUGH_ROUNDS = 15,  /* Until then, one more round gains more than centring does. */
    MOST_CENTRINGS = 4, /* By then the table's root has about caught up with the program. */
    CUT_PATIENCE = 3,   /* Rounds that a cut outlives without a multiplier, as many come back. */
    FREE_LANDMARKS = 4, /* So many may be needed before any of them tells. */
    VAIN_HALVINGS = 3,  /* Of the search for combs, so that it never ends. */
    HOPEFUL_ROUNDS = 8  /* Between two tables for a program that claims a proof: they are dear. */
};

#define MOST_ARCS 1.5e7      /* Beyond this a round takes about a second. */
#define MOST_TABLE_BYTES 1e9 /* Likewise for tabling the walks. */
#define COMB_PART 0.3 /* Of a round's work, for the search for combs. More finds little more. */
#define LEARNERS 0.3  /* The part of the megalopolises whose cheats a round answers by memories. */

/* How closely the flow must meet its rows for each of these judgements to be trusted. */
#define HOPEFUL_ERROR 0.01 /* That its value has reached the best route. */
#define STALLED_ERROR 5e-3 /* That it breaks a comb, or has ceased to rise. */
#define IDLE_ERROR 1e-3    /* That it breaks no cut and forgets nothing. */

/* Parts of the gap. */
#define STALLED_GAIN 0.03  /* Less than this over STALL_ROUNDS rounds is a stall. */
#define LANDMARK_GAIN 0.05 /* What a landmark must promise, to be worth twice the states. */
#define SLACK_OF_GAP 0.1   /* The most that centring may give up. */

/* The same, of what passes have added to the root. With twice this they begin to prove less. */
#define SLACK_OF_LIFT 0.2
#define CENTRING_PART 0.2 /* Of the work on the rounds before it, which gain more. */

static bool suits(const struct model *model)
{
    (void)model;
    return true;
}

/* Fitted to the time of the first few rounds on the benchmark files. */
static double first_work(const struct model *model)
{
    double size = model->size;
    double exits = model->exit_count;
    return 5e5 * size + 2e3 * size * size + (100 + size / 4) * exits * exits +
           4 * exits * model->job_count;
}

static double reach(const struct incumbent *best)
{
    const struct model *model = best->pricer.model;
    if (best->cost == INFINITY || !model->depends_on_list)
        return INFINITY;
    double cost = model->start_cost[best->start];
    int exit = model_start_exit(model, best->start);
    for (int i = 0; i < model->size; i++) {
        const struct job *job = &model->jobs[best->jobs[i]];
        cost += model_move(model, exit, job->entry) + job->cost;
        exit = job->exit;
    }
    return cost + model_finish(model, best->start, exit);
}

static megalo_error begin(struct bound *bound)
{
    struct fixed_bound *fixed = (struct fixed_bound *)bound;
    const struct model *model = bound->model;
    const struct incumbent *best = bound->best;
    bound->network = &fixed->relaxation.network;
    megalo_error error = mlo_relaxation_init(&fixed->relaxation, model, bound->run, best->cost);
    if (error || run_stopped(bound->run) || !bound->network->possible)
        return error;
    int *route = mlo_take(&fixed->relaxation.arena, (size_t)model->size + 1, sizeof(int));
    if (!route)
        return MEGALO_ERROR_MEMORY;
    route[0] = model_start_exit(model, best->start);
    for (int i = 0; i < model->size && best->cost < INFINITY; i++)
        route[i + 1] = model->jobs[best->jobs[i]].exit;
    return mlo_program_init(&fixed->program, &fixed->relaxation,
                            best->cost < INFINITY ? route : NULL);
}

static void release(struct bound *bound)
{
    struct fixed_bound *fixed = (struct fixed_bound *)bound;
    mlo_program_release(&fixed->program);
    mlo_relaxation_release(&fixed->relaxation);
}

/* States multiply with what exits remember, and the table must leave room for the recursion. */
static bool may_remember_more(const struct fixed_bound *fixed)
{
    const struct states *states = &fixed->relaxation.states;
    double table = (fixed->bound.model->size + 1.0) * states->count * sizeof(double);
    double graph = (double)states->arc_count * (sizeof(int) + sizeof(double));
    return (double)states->arc_count < MOST_ARCS && table < MOST_TABLE_BYTES &&
           4 * (table + graph) < (double)mlo_memory_left(fixed->bound.run->memory);
}

/* As of the last round: centring has since lowered the program's own value. */
static double last_value(const struct fixed_bound *fixed)
{
    return fixed->values[(fixed->rounds - 1) % STALL_ROUNDS];
}

static double open_gap(const struct fixed_bound *fixed)
{
    return fixed->bound.best->cost - last_value(fixed);
}

/* Whether cuts and memories have ceased to close the gap. */
static bool stalled(const struct fixed_bound *fixed)
{
    const struct program *program = &fixed->program;
    double gain = last_value(fixed) - fixed->values[fixed->rounds % STALL_ROUNDS];
    return fixed->rounds - fixed->landmark_round > STALL_ROUNDS && program->error < STALLED_ERROR &&
           fabs(gain) < STALLED_GAIN * open_gap(fixed);
}

/* Each one doubles the states, so it must promise a fair part of the gap. */
static megalo_error add_landmark(struct fixed_bound *fixed, int *grown)
{
    struct states *states = &fixed->relaxation.states;
    int landmark = 0;
    double miss = 0;
    if (states->landmark_count == MOST_LANDMARKS)
        return MEGALO_OK;
    megalo_error error = mlo_program_find_landmark(&fixed->program, &landmark, &miss);
    if (!error && miss > LANDMARK_GAIN * open_gap(fixed)) {
        mlo_states_add_landmark(states, landmark);
        /* A few may be needed before any tells, so each wins the program half of a period. After
         * those, it must earn its share. */
        if (states->landmark_count <= FREE_LANDMARKS)
            fixed->bound.share = MAX(fixed->bound.share, 0.5);
        ++*grown;
    }
    fixed->landmark_round = fixed->rounds;
    return error;
}

/* Where searches find nothing, as on most problems without geometry, they soon shrink. */
static megalo_error add_combs(struct fixed_bound *fixed, int *added)
{
    const struct program *program = &fixed->program;
    struct combs *combs = &fixed->relaxation.combs;
    int count = 0;
    mlo_combs_age(combs, CUT_PATIENCE);
    if (!(program->error < STALLED_ERROR))
        return MEGALO_OK;
    double work = ldexp(COMB_PART * fixed->round_work, -MIN(fixed->vain_searches, VAIN_HALVINGS));
    megalo_error error =
        mlo_combs_separate(combs, program->moves, program->move_count, fixed->rounds, work, &count);
    fixed->vain_searches = count > 0 ? 0 : fixed->vain_searches + 1;
    *added += count;
    return error;
}

/* Answers the cheats of the last flow with cuts, combs and memories. */
static megalo_error strengthen(struct fixed_bound *fixed)
{
    struct program *program = &fixed->program;
    struct cuts *cuts = &fixed->relaxation.cuts;
    int added = 0;
    int grown = 0;
    mlo_cuts_age(cuts, CUT_PATIENCE);
    megalo_error error =
        mlo_cuts_separate(cuts, program->moves, program->move_count, fixed->rounds, &added);
    mlo_cuts_index(cuts);
    if (!error)
        error = add_combs(fixed, &added);
    if (!error && may_remember_more(fixed))
        error =
            mlo_program_remember(program, 1 + (int)(LEARNERS * fixed->bound.model->size), &grown);
    if (!error && may_remember_more(fixed) && stalled(fixed))
        error = add_landmark(fixed, &grown);
    fixed->idle_rounds =
        added + grown == 0 && program->error < IDLE_ERROR ? fixed->idle_rounds + 1 : 0;
    return error;
}

static megalo_error descend(struct fixed_bound *fixed, double slack)
{
    megalo_error error = MEGALO_OK;
    int iterations = ITERATIONS + PER_LANDMARK * fixed->relaxation.states.landmark_count;
    for (int i = 0; i < DESCENTS && !error && !run_stopped(fixed->bound.run); i++) {
        error = mlo_program_widen(&fixed->program);
        if (!error && !run_stopped(fixed->bound.run))
            error = mlo_program_descend(&fixed->program, iterations, slack);
    }
    return error;
}

static megalo_error run_round(struct fixed_bound *fixed)
{
    struct program *program = &fixed->program;
    megalo_error error = MEGALO_OK;
    if (fixed->rounds > 0 && program->error < SETTLED_ERROR)
        error = strengthen(fixed);
    double before = run_work(fixed->bound.run);
    if (!error && !run_stopped(fixed->bound.run) && fixed->rounds > 0)
        error = mlo_program_rebuild(program);
    if (!error)
        error = descend(fixed, 0);
    fixed->round_work = run_work(fixed->bound.run) - before;
    fixed->values[fixed->rounds++ % STALL_ROUNDS] = program->value;
    return error;
}

/* Whether the program has gone as far as it usefully can for now. */
static bool program_rests(const struct fixed_bound *fixed)
{
    const struct program *program = &fixed->program;
    /* Among whole costs a bound is rounded up, and a tenth allows for the program's error. */
    double needed = fixed->bound.best->cost - (fixed->bound.model->integral ? 0.9 : 0);
    return fixed->idle_rounds > STALL_ROUNDS + 1 ||
           (program->value > needed && program->error < HOPEFUL_ERROR &&
            fixed->best_root < needed && fixed->rounds % HOPEFUL_ROUNDS == 0);
}

/* The best multipliers make many walks tie for the cheapest, and a pass must follow them all. Some
 * that are a little further from the edge give a lower root, but let a pass prove more. */
static megalo_error centre(struct fixed_bound *fixed, double work)
{
    const struct run *run = fixed->bound.run;
    double until = run_work(run) + work;
    double slack = fmin(SLACK_OF_LIFT * fixed->bound.lift, SLACK_OF_GAP * open_gap(fixed));
    megalo_error error = descend(fixed, fmax(slack, 0));
    for (int i = 1; i < MOST_CENTRINGS && !error && run_work(run) < until; i++)
        error = descend(fixed, fmax(slack, 0));
    return error;
}

static megalo_error tighten(struct bound *bound, const struct slice *slice)
{
    struct fixed_bound *fixed = (struct fixed_bound *)bound;
    megalo_error error = MEGALO_OK;
    while (!error && !run_stopped(bound->run)) {
        error = run_round(fixed);
        double share = bound->share / (fixed->rounds > ROUGH_ROUNDS ? 1 + CENTRING_PART : 1);
        if (program_rests(fixed) || mlo_slice_used(bound->run, slice) >= share)
            break;
    }
    double work = run_work(bound->run) - slice->first_work;
    return error || fixed->rounds <= ROUGH_ROUNDS ? error : centre(fixed, CENTRING_PART * work);
}

static megalo_error open_table(struct bound *bound)
{
    struct fixed_bound *fixed = (struct fixed_bound *)bound;
    megalo_error error = mlo_table_build(&fixed->table, &fixed->relaxation);
    if (error || run_stopped(bound->run))
        return error;
    bound->root = fixed->table.root;
    fixed->best_root = MAX(fixed->best_root, bound->root);
    return mlo_table_prepare(&fixed->table);
}

static void close_table(struct bound *bound)
{
    struct fixed_bound *fixed = (struct fixed_bound *)bound;
    mlo_fixed_end_pass(fixed);
    mlo_table_release(&fixed->table);
}

static double margin(const struct bound *bound, double value)
{
    return mlo_table_margin(&((const struct fixed_bound *)bound)->table, value);
}

const struct bound_kind mlo_fixed_bound = {.size = sizeof(struct fixed_bound),
                                           .suits = suits,
                                           .first_work = first_work,
                                           .reach = reach,
                                           .begin = begin,
                                           .release = release,
                                           .tighten = tighten,
                                           .open = open_table,
                                           .close = close_table,
                                           .margin = margin,
                                           .begin_pass = mlo_fixed_begin_pass,
                                           .start = mlo_fixed_start,
                                           .begin_step = mlo_fixed_begin_step,
                                           .expand = mlo_fixed_expand};
