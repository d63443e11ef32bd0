#include "model/terms.h"

#include "base/system.h"
#include "model/promises/promises.h"
#include "model/tables.h"

/* The arrays are by move of the question. */
struct megalo_terms {
    struct term_maker *maker;
    const struct arc *arcs;
    const int *from, *to;
    int count;
};

static struct term stated_term(const struct term_group *group, int t)
{
    return (struct term){.members = group->members,
                         .amounts = group->count ? group->amounts + (size_t)t * (size_t)group->count
                                                 : NULL,
                         .count = group->count,
                         .load = -1,
                         .once_done = group->when == MEGALO_ONCE_DONE,
                         .curve = group->curve};
}

megalo_error megalo_terms_add(megalo_terms *terms, megalo_when when, const int32_t *megalopolises,
                              const double *amounts, int32_t count, const double *knots,
                              int32_t knot_count)
{
    if (!terms)
        return MEGALO_ERROR_ARGUMENT;
    struct term_maker *maker = terms->maker;
    struct term_group group = {MEGALO_MOVE,   when,        terms->count,
                               count,         terms->from, terms->to,
                               megalopolises, amounts,     {(const struct knot *)knots, knot_count},
                               NULL};
    struct failure cause, failure;
    if (maker->error)
        return maker->error;
    maker->error = mlo_check_term_group(maker->model->problem, &group, &cause);
    if (maker->error) {
        mlo_say(&failure, "the move terms callback gave a bad term from point %d to point %d: %s",
                terms->from[0], terms->to[0], cause.text);
        mlo_run_fail(maker->run, maker->error, &failure);
        return maker->error;
    }
    group.curve = mlo_maker_keep_curve(maker, group.curve);
    for (int t = 0; t < terms->count; t++) {
        struct term term = stated_term(&group, t);
        mlo_maker_add(maker, terms->arcs[t], &term);
    }
    return maker->error;
}

void mlo_ask_move_terms(struct term_maker *maker, const struct arc *arcs, const int *from,
                        const int *to, int count)
{
    const megalo_problem *problem = maker->model->problem;
    int step = problem->move_terms.batch ? count : 1;
    for (int i = 0; i < count && !maker->error; i += step) {
        megalo_terms terms = {maker, arcs + i, from + i, to + i, step};
        void *user = problem->move_terms.user;
        maker->error = (megalo_error)shared_get(&maker->run->error);
        if (maker->error)
            return;
        int status = problem->move_terms.batch
                         ? problem->move_terms.batch(user, from, to, count, &terms)
                         : problem->move_terms.simple(user, from[i], to[i], &terms);
        if (status == 0 || maker->error)
            continue;
        struct failure failure;
        maker->error =
            FAIL(&failure, MEGALO_ERROR_CALLBACK, "the move terms callback returned %d", status);
        if (step == 1)
            mlo_say_more(&failure, " from point %d to point %d", from[i], to[i]);
        mlo_run_fail(maker->run, maker->error, &failure);
    }
}

/* Moves gathered for one question. */
struct batch {
    struct arc *arcs;
    int *from, *to;
    int count;
};

static struct batch batch_new(struct arena *arena, int room)
{
    return (struct batch){mlo_take_raw(arena, (size_t)room, sizeof(struct arc)),
                          mlo_take_raw(arena, (size_t)room, sizeof(int)),
                          mlo_take_raw(arena, (size_t)room, sizeof(int)), 0};
}

static void batch_add(struct batch *batch, struct arc arc)
{
    batch->from[batch->count] = arc.from;
    batch->to[batch->count] = arc.to;
    batch->arcs[batch->count++] = arc;
}

static void batch_ask(struct batch *batch, struct term_maker *maker)
{
    mlo_ask_move_terms(maker, batch->arcs, batch->from, batch->to, batch->count);
    batch->count = 0;
}

/* Small enough that a batch stays in the cache. */
enum { MOVES_PER_QUESTION = 256 };

static struct arc last_arc(const struct model *model, int exit, int target)
{
    return (struct arc){exit, 0, model->exit_point[exit], target, LEFT_UNKNOWN, -1};
}

megalo_error mlo_add_last_move_terms(const struct model *model, int count, int target,
                                     double *costs)
{
    const megalo_problem *problem = model->problem;
    if (problem->group_count == 0 && !model->asks_move_terms)
        return MEGALO_OK;
    struct arena arena = arena_on(model->run->memory);
    struct batch batch = batch_new(&arena, MOVES_PER_QUESTION);
    struct term_maker maker;
    mlo_maker_init(&maker, model, model->run, model->place, &arena, &arena);
    for (int g = 0; g < problem->group_count; g++) {
        const struct term_group *group = &problem->groups[g];
        for (int t = 0; group->payer == MEGALO_MOVE && t < group->term_count; t++) {
            int exit = model->exit_of[group->from[t]];
            if (group->to[t] != target || group->from[t] == target || exit < 0 || exit >= count)
                continue;
            struct term term = stated_term(group, t);
            mlo_maker_add(&maker, last_arc(model, exit, target), &term);
        }
    }
    for (int exit = 0; model->asks_move_terms && exit < count && !maker.error; exit++) {
        if (model->exit_point[exit] != target)
            batch_add(&batch, last_arc(model, exit, target));
        if (batch.count == MOVES_PER_QUESTION || exit == count - 1)
            batch_ask(&batch, &maker);
    }
    /* Nothing is uncertain at the end, so each term is a constant. */
    for (size_t t = 0; t < maker.count; t++)
        costs[maker.cells[t].from] += maker.terms[t].base;
    mlo_maker_clear(&maker);
    mlo_arena_release(&arena);
    return maker.error;
}

/* Asks about every move, unless the first answers show that they would not fit. Then it leaves the
 * maker empty, and the terms stay on demand. */
static void tabulate_demanded(struct model *model, struct term_maker *maker, struct batch *batch)
{
    struct table_budget budget = mlo_table_budget(model->run);
    double moves = (double)model->exit_count * model->entry_count, seen = 0, asked = 0;
    bool fits = true;
    int batch_size = 1;
    for (int x = 0; x < model->exit_count && fits && !maker->error; x++)
        for (int e = 0; e < model->entry_count && fits; e++) {
            seen++;
            if (move_can_happen(model, x, e) &&
                (!model->moves || model_move(model, x, e) < INFINITY))
                batch_add(batch, move_arc(model, x, e));
            if (batch->count < batch_size && seen < moves)
                continue;
            asked += batch->count;
            int64_t work = WORK_PER_ANSWER * (int64_t)batch->count;
            double started = mlo_now();
            batch_ask(batch, maker);
            /* Batches grow only while they are quick, so that a slow callback is stopped in time.
             */
            if (mlo_now() - started < budget.seconds / 50)
                batch_size = MIN(4 * batch_size, MOVES_PER_QUESTION);
            fits = !mlo_run_poll(model->run, 0, work) && !maker->error &&
                   mlo_table_fits(&budget, seen / moves, asked, (double)maker->byte_count);
        }
    model->move_terms_bytes = (size_t)((double)maker->byte_count / fmax(asked, 1));
    model->asks_move_terms = !fits;
    if (!fits) {
        mlo_maker_clear(maker);
        mlo_arena_release(&model->term_arena);
    }
}

static int find_job(const struct model *model, int entry, int exit)
{
    int low = model->entry_first_job[entry], end = model->entry_first_job[entry + 1];
    for (int high = end; low < high;) {
        int middle = low + (high - low) / 2;
        if (model->jobs[middle].exit < exit)
            low = middle + 1;
        else
            high = middle;
    }
    return low < end && model->jobs[low].exit == exit ? low : -1;
}

/* A term of a move or a job that no route can use is left out. */
static void add_group(const struct model *model, const struct term_group *group,
                      struct term_maker *maker)
{
    bool is_job = group->payer == MEGALO_JOB;
    for (int t = 0; t < group->term_count && !maker->error; t++) {
        int entry = model->entry_of[is_job ? group->from[t] : group->to[t]];
        int exit = model->exit_of[is_job ? group->to[t] : group->from[t]];
        if (entry < 0 || exit < 0)
            continue;
        struct term term = stated_term(group, t);
        int job = is_job ? find_job(model, entry, exit) : -1;
        if (job >= 0)
            mlo_maker_add(maker, job_arc(model, job), &term);
        else if (!is_job && move_can_happen(model, exit, entry))
            mlo_maker_add(maker, move_arc(model, exit, entry), &term);
    }
}

static bool only_rises(const struct term *term)
{
    bool rises = term->curve.count == 0 && term->base >= 0;
    for (int i = 0; i < term->count && rises; i++)
        rises = term->amounts[i] >= 0;
    return rises;
}

/* What a job always pays is better in its fixed cost, where every bound sees it. */
static void fold_constants(struct model *model, struct term_maker *jobs)
{
    size_t kept = 0;
    for (size_t t = 0; t < jobs->count; t++) {
        struct term term = jobs->terms[t];
        if (only_rises(&term)) {
            model->jobs[jobs->cells[t].to].cost += term.base;
            term.base = 0;
        }
        if (term.count > 0 || term.load >= 0) {
            jobs->cells[kept] = jobs->cells[t];
            jobs->terms[kept++] = term;
        }
    }
    jobs->count = kept;
}

megalo_error mlo_model_set_terms(struct model *model, bool tabulate)
{
    const megalo_problem *problem = model->problem;
    bool converts = tabulate && mlo_has_promises(problem);
    if (problem->group_count == 0 && !model->asks_move_terms && !converts)
        return MEGALO_OK;
    struct arena scratch = arena_on(model->run->memory);
    struct batch batch = batch_new(&scratch, MOVES_PER_QUESTION);
    struct term_maker jobs, moves;
    mlo_maker_init(&jobs, model, model->run, model->place, &model->arena, &scratch);
    mlo_maker_init(&moves, model, model->run, model->place, &model->term_arena, &scratch);
    if (tabulate && model->asks_move_terms && !moves.error)
        tabulate_demanded(model, &moves, &batch);
    for (int g = 0; g < problem->group_count; g++)
        add_group(model, &problem->groups[g],
                  problem->groups[g].payer == MEGALO_JOB ? &jobs : &moves);
    if (converts && !jobs.error && !moves.error)
        mlo_convert_promises(model, &jobs, &moves);
    fold_constants(model, &jobs);
    mlo_maker_finish(&jobs, 1, model->job_count, &model->job_terms);
    mlo_maker_finish(&moves, model->exit_count, model->entry_count, &model->move_terms);
    mlo_arena_release(&scratch);
    return jobs.error ? jobs.error : moves.error;
}
