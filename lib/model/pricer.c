#include "model/pricer.h"

#include "base/system.h"

#include <string.h>

enum {
    MOST_ROOM = 1 << 16,
    WORK_PER_COUNT =
        1024 * WORK_PER_ANSWER, /* Work is counted at fixed places, so that runs repeat. */
};

void mlo_pricer_init(struct pricer *pricer, const struct model *model, struct run *run, int worker,
                     struct arena *arena)
{
    *pricer = (struct pricer){.model = model, .run = run, .worker = worker, .poll_every = 1};
    pricer->list = mlo_take(arena, (size_t)model->words, sizeof *pricer->list);
    if (model->load_count > 0)
        pricer->loads = mlo_take(arena, (size_t)model->load_count, sizeof *pricer->loads);
    for (int l = 0; pricer->loads && l < model->load_count; l++)
        pricer->loads[l] = model->loads[l].base;
    if (!model->calls_user)
        return;
    if (model->asks_move_terms)
        pricer->cache = mlo_term_cache_new(model, run, false, arena);
    int count = model->problem->megalopolis_count, words = bits_words(count);
    int64_t block = (int64_t)model->exit_count * model->entry_count;
    pricer->room = (int)MIN(MAX(block, model->job_count) + 1, MOST_ROOM);
    pricer->caller_list = mlo_take(arena, (size_t)words, sizeof *pricer->caller_list);
    pricer->from_points = mlo_take_raw(arena, (size_t)pricer->room, sizeof *pricer->from_points);
    pricer->to_points = mlo_take_raw(arena, (size_t)pricer->room, sizeof *pricer->to_points);
    pricer->answers = mlo_take_raw(arena, (size_t)pricer->room, sizeof *pricer->answers);
    pricer->view = (megalo_list){pricer->caller_list, words, count};
    if (pricer->caller_list && model->outside)
        memcpy(pricer->caller_list, model->outside, (size_t)words * sizeof *model->outside);
}

void mlo_pricer_keep_terms(struct pricer *pricer, struct arena *arena)
{
    if (pricer->model->asks_move_terms)
        pricer->cache = mlo_term_cache_new(pricer->model, pricer->run, true, arena);
}

static void set_word(struct pricer *pricer, int w, uint64_t word)
{
    uint64_t changed = pricer->caller_list || pricer->loads ? pricer->list[w] ^ word : 0;
    for (; changed; changed &= changed - 1)
        if ((word >> lowest_bit(changed)) & 1U)
            pricer_add(pricer, 64 * w + lowest_bit(changed));
        else
            pricer_remove(pricer, 64 * w + lowest_bit(changed));
    pricer->list[w] = word;
}

void mlo_pricer_set_list(struct pricer *pricer, const uint64_t *list)
{
    for (int w = 0; w < pricer->model->words; w++)
        set_word(pricer, w, list[w]);
}

void mlo_pricer_fill_list(struct pricer *pricer)
{
    for (int w = 0; w < pricer->model->words; w++) {
        uint64_t word;
        bits_fill(&word, 1, pricer->model->size - 64 * w);
        set_word(pricer, w, word);
    }
}

/* Looks at the clock about every millisecond, however slow or quick the callbacks are. */
static void account(struct pricer *pricer, int answers)
{
    pricer->answer_count += answers;
    pricer->uncounted += answers;
    double work = pricer->model->answer_work * pricer->uncounted;
    if (work >= WORK_PER_COUNT) {
        shared_add(&pricer->run->work, (int64_t)work);
        pricer->uncounted = 0;
    }
    pricer->unpolled += answers;
    if (pricer->unpolled < pricer->poll_every)
        return;
    (void)mlo_run_poll(pricer->run, pricer->worker, 0);
    double now = mlo_now();
    bool quick = now - pricer->last_poll < 1e-3;
    pricer->poll_every = quick ? MIN(2 * pricer->poll_every, 4096) : (pricer->poll_every + 3) / 4;
    pricer->last_poll = now;
    pricer->unpolled = 0;
}

static struct question question_of(const struct pricer *pricer, int from_count, int to_count)
{
    return (struct question){pricer->from_points, pricer->to_points, from_count, to_count,
                             &pricer->view,       pricer->answers};
}

void mlo_price_jobs(struct pricer *pricer, const int *jobs, int count, double *costs)
{
    const struct model *model = pricer->model;
    for (int i = 0; i < count; i++)
        costs[i] = model->jobs[jobs[i]].cost;
    for (int i = 0; model->has_job_terms && i < count; i++)
        costs[i] += mlo_terms_cost(model_job_terms(model, jobs[i]), pricer->list, pricer->loads);
    if (!model->asks_job_surcharge)
        return;
    for (int done = 0; done < count; done += pricer->room) {
        int part = MIN(count - done, pricer->room);
        for (int i = 0; i < part; i++) {
            pricer->from_points[i] = model->entry_point[model->jobs[jobs[done + i]].entry];
            pricer->to_points[i] = model->exit_point[model->jobs[jobs[done + i]].exit];
        }
        struct question question = question_of(pricer, part, part);
        mlo_ask_job_surcharges(model->problem, pricer->run, &question, costs + done);
        account(pricer, part);
    }
}

/* Adds the callbacks that depend on `from`, or with NULL `exits` those that do not. */
static void add_callbacks(struct pricer *pricer, const int *exits, int exit_count,
                          const int *entries, int entry_count, double *costs)
{
    const struct model *model = pricer->model;
    const megalo_problem *problem = model->problem;
    uint32_t wanted = exits ? 0 : MEGALO_IGNORES_FROM;
    bool surcharge = model->asks_move_surcharge &&
                     (problem->move_surcharge.flags & MEGALO_IGNORES_FROM) == wanted;
    bool constraint =
        model->asks_constraint && (problem->constraint.flags & MEGALO_IGNORES_FROM) == wanted;
    if ((!surcharge && !constraint) || entry_count == 0)
        return;

    /* Whole rows where they fit, else pieces of one row: either way the answers are contiguous. */
    int most_rows = MAX(pricer->room / entry_count, 1);
    for (int row = 0; row < exit_count; row += most_rows)
        for (int column = 0; column < entry_count; column += pricer->room) {
            struct question question = question_of(pricer, MIN(exit_count - row, most_rows),
                                                   MIN(entry_count - column, pricer->room));
            for (int i = 0; i < question.from_count; i++)
                pricer->from_points[i] = exits ? model->exit_point[exits[row + i]] : -1;
            for (int k = 0; k < question.to_count; k++)
                pricer->to_points[k] = model->entry_point[entries[column + k]];
            double *part = costs + (size_t)row * (size_t)entry_count + column;
            if (surcharge)
                mlo_ask_move_surcharges(problem, pricer->run, &question, part);
            if (constraint)
                mlo_ask_constraint(problem, pricer->run, &question, part);
            account(pricer, question.from_count * question.to_count);
        }
}

void mlo_price_entries(struct pricer *pricer, const int *entries, int count, double *costs)
{
    const struct model *model = pricer->model;
    for (int k = 0; k < count; k++)
        costs[k] =
            !model->has_rules || model_entry_open(model, entries[k], pricer->list) ? 0 : INFINITY;
    for (int l = 0; model->has_load_curves && l < model->load_count; l++)
        for (int k = 0; k < count; k++)
            costs[k] +=
                load_curve_at(&model->loads[l], model->entry_owner[entries[k]], pricer->loads[l]);
    if (model->calls_user)
        add_callbacks(pricer, NULL, 1, entries, count, costs);
}

struct terms mlo_pricer_move_terms(struct pricer *pricer, int exit, int entry)
{
    if (!pricer->cache)
        return model_move_terms(pricer->model, exit, entry);
    int asked = 0;
    struct terms terms = mlo_term_cache_find(pricer->cache, exit, entry, &asked);
    if (asked)
        account(pricer, asked);
    return terms;
}

/* Turns a row of fixed costs into what loads and terms make of them. */
static void add_declared(struct pricer *pricer, int exit, const int *entries, int count,
                         double *row)
{
    const struct model *model = pricer->model;
    double scale = move_scale(model->loads, model->load_count, pricer->loads);
    for (int k = 0; k < count; k++) {
        row[k] *= scale;
        if (model->has_move_terms && row[k] < INFINITY)
            row[k] += mlo_terms_cost(mlo_pricer_move_terms(pricer, exit, entries[k]), pricer->list,
                                     pricer->loads);
    }
}

void mlo_price_moves(struct pricer *pricer, const int *exits, int exit_count, const int *entries,
                     int entry_count, double *costs)
{
    const struct model *model = pricer->model;
    for (int i = 0; i < exit_count; i++) {
        double *row = costs + (size_t)i * (size_t)entry_count;
        if (model->moves) {
            const double *moves = model->moves + (size_t)exits[i] * (size_t)model->entry_count;
            for (int k = 0; k < entry_count; k++)
                row[k] = moves[entries[k]];
        } else {
            for (int k = 0; k < entry_count; k++)
                row[k] = mlo_model_move_untabled(model, exits[i], entries[k]);
        }
        if (model->has_rate || model->has_move_terms)
            add_declared(pricer, exits[i], entries, entry_count, row);
    }
    if (model->asks_from)
        add_callbacks(pricer, exits, exit_count, entries, entry_count, costs);
}

double mlo_price_step(struct pricer *pricer, int exit, int job)
{
    const struct model *model = pricer->model;
    int entry = model->jobs[job].entry;
    if (!model->depends_on_list) {
        bool open = !model->has_rules || model_entry_open(model, entry, pricer->list);
        return open ? model_move(model, exit, entry) + model->jobs[job].cost : INFINITY;
    }
    double move, entering, work;
    mlo_price_entries(pricer, &entry, 1, &entering);
    if (entering == INFINITY)
        return INFINITY;
    mlo_price_moves(pricer, &exit, 1, &entry, 1, &move);
    if (move == INFINITY)
        return INFINITY;
    mlo_price_jobs(pricer, &job, 1, &work);
    return move + (entering + work);
}

static double combine(double so_far, double step, bool dearest)
{
    return dearest ? MAX(so_far, step) : so_far + step;
}

static double walk_route(struct pricer *pricer, int start, const int *jobs, bool dearest)
{
    const struct model *model = pricer->model;
    mlo_pricer_fill_list(pricer);
    double cost = model->start_cost[start];
    int exit = model_start_exit(model, start);
    for (int step = 0; step < model->size && cost < INFINITY; step++) {
        int j = model_job_owner(model, jobs[step]);
        if (!bits_has(pricer->list, j) || !model_may_go_next(model, j, pricer->list))
            return INFINITY;
        cost = combine(cost, mlo_price_step(pricer, exit, jobs[step]), dearest);
        exit = model->jobs[jobs[step]].exit;
        pricer_remove(pricer, j);
    }
    return combine(cost, model_finish(model, start, exit), dearest);
}

double mlo_price_route(struct pricer *pricer, int start, const int *jobs)
{
    return walk_route(pricer, start, jobs, false);
}

double mlo_price_dearest(struct pricer *pricer, int start, const int *jobs)
{
    return walk_route(pricer, start, jobs, true);
}
