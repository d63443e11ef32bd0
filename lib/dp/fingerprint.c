/* A rank with more time or memory may have tabled what another asks for. So nothing here may depend
 * on which tables a model has. */
#include "dp/fingerprint.h"

#include "base/random.h"
#include "model/pricer.h"
#include "model/term_maker.h"

#include <string.h>

/* A callback for more moves than this is asked about an even sample of them. */
#define MOST_ASKED_MOVES 2e7

enum part {
    PART_OBJECTIVE,
    PART_POINTS,
    PART_PAIRS,
    PART_MOVES,
    PART_JOBS,
    PART_ENDS,
    PART_RULES,
    PART_LOADS,
    PART_TERMS,
    PART_CALLBACKS,
    PARTS
};

static const char *const part_names[PARTS] = {"objective",
                                              "points and megalopolises",
                                              "precedence pairs",
                                              "costs of moves",
                                              "jobs",
                                              "costs of starting and finishing",
                                              "rules",
                                              "loads",
                                              "terms",
                                              "answers of their callbacks"};

static uint64_t with_int(uint64_t hash, int64_t value)
{
    return random_mix(hash + (uint64_t)value) + 1;
}

static uint64_t with_ints(uint64_t hash, const int *values, int count)
{
    for (int i = 0; i < count; i++)
        hash = with_int(hash, values[i]);
    return with_int(hash, count);
}

static uint64_t with_number(uint64_t hash, double value)
{
    int64_t bits = 0;
    if (value != 0) /* Of either sign. */
        memcpy(&bits, &value, sizeof bits);
    return with_int(hash, bits);
}

static uint64_t with_numbers(uint64_t hash, const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        hash = with_number(hash, values[i]);
    return hash;
}

static uint64_t with_rows(uint64_t hash, const struct rows *rows, int count)
{
    return with_ints(with_ints(hash, rows->first, count + 1), rows->items, rows->first[count]);
}

static uint64_t with_curve(uint64_t hash, struct curve curve)
{
    for (int k = 0; k < curve.count; k++)
        hash = with_number(with_number(hash, curve.knots[k].sum), curve.knots[k].cost);
    return with_int(hash, curve.count);
}

/* In any order. */
static uint64_t with_terms(uint64_t hash, struct terms terms)
{
    for (int t = 0; t < terms.count; t++) {
        const struct term *term = &terms.items[t];
        uint64_t own = with_number(with_curve(term->once_done, term->curve), term->base);
        own = with_numbers(own, term->amounts, (size_t)term->count);
        hash += with_ints(own, term->members, term->members ? term->count : 0);
    }
    return with_int(hash, terms.count);
}

static uint64_t hash_points(const struct model *model)
{
    uint64_t hash = with_ints(0, model->megalopolis_id, model->size);
    hash = with_ints(with_ints(hash, model->first_entry, model->size + 1), model->first_exit,
                     model->size + 1);
    hash = with_ints(hash, model->entry_point, model->entry_count);
    return with_ints(hash, model->exit_point, model->exit_count);
}

/* Each exit takes every so many entries, from one of its own. */
static int sample_stride(const struct model *model, bool asks)
{
    double moves = (double)model->exit_count * model->entry_count;
    return asks ? (int)fmin(ceil(moves / MOST_ASKED_MOVES), model->entry_count) : 1;
}

static uint64_t hash_moves(const struct model *model, struct run *run)
{
    const megalo_problem *problem = model->problem;
    if (problem->coordinates && (double)model->exit_count * model->entry_count > MOST_ASKED_MOVES)
        return with_numbers(problem->metric, problem->coordinates,
                            (size_t)problem->point_count * (size_t)problem->dimensions);
    uint64_t hash = 0;
    int stride = MAX(sample_stride(model, !problem->matrix), 1);
    for (int x = 0; x < model->exit_count && !mlo_run_poll(run, 0, model->entry_count / stride);
         x++)
        for (int e = x % stride; e < model->entry_count; e += stride)
            if (model->exit_owner[x] != model->entry_owner[e])
                hash = with_number(hash, model_move(model, x, e));
    return hash;
}

static uint64_t hash_jobs(const struct model *model)
{
    uint64_t hash = 0;
    for (const struct job *job = model->jobs; job < model->jobs + model->job_count; job++)
        hash = with_number(with_int(with_int(hash, job->entry), job->exit), job->cost);
    return hash;
}

static uint64_t hash_ends(const struct model *model)
{
    size_t starts = (size_t)model->start_count;
    return with_numbers(with_numbers(model->finish_stride, model->start_cost, starts),
                        model->finish,
                        (starts - 1) * model->finish_stride + (size_t)model->exit_count);
}

static uint64_t hash_loads(const struct model *model)
{
    uint64_t hash = 0;
    for (int l = 0; l < model->load_count; l++) {
        const struct load *load = &model->loads[l];
        hash = with_number(with_number(hash, load->base), load->rate);
        hash = with_numbers(hash, load->weights, (size_t)model->size);
        for (int j = 0; load->curves && j < model->size; j++)
            hash = with_curve(hash, load->curves[j]);
    }
    return hash;
}

static uint64_t hash_terms(struct pricer *pricer)
{
    const struct model *model = pricer->model;
    uint64_t hash = 0;
    for (int job = 0; job < model->job_count; job++)
        hash = with_terms(hash, model_job_terms(model, job));
    bool asks = IS_SET(model->problem->move_terms);
    int stride = MAX(sample_stride(model, asks), 1);
    for (int x = 0; (asks || model->has_move_terms) && x < model->exit_count; x++) {
        if (mlo_run_poll(pricer->run, 0, model->entry_count))
            break;
        for (int e = 0; e < model->entry_count; e++) {
            bool wanted = e % stride == x % stride;
            if (wanted && move_can_happen(model, x, e) && model_move(model, x, e) < INFINITY)
                hash = with_terms(hash, mlo_pricer_move_terms(pricer, x, e));
        }
    }
    return hash;
}

/* Does the megalopolises in the model's order, and prices each job that could come next instead. */
static uint64_t hash_answers(struct pricer *pricer)
{
    const struct model *model = pricer->model;
    uint64_t hash = 0;
    mlo_pricer_fill_list(pricer);
    for (int step = 0, exit = model_start_exit(model, 0); model->calls_user && step < model->size;
         step++) {
        if (mlo_run_poll(pricer->run, 0, model->size))
            break;
        for (int j = step; j < model->size; j++) {
            int past = model_may_go_next(model, j, pricer->list) ? model->first_job[j + 1] : 0;
            for (int job = model->first_job[j]; job < past && !run_stopped(pricer->run); job++)
                hash = with_number(hash, mlo_price_step(pricer, exit, job));
        }
        pricer_remove(pricer, step);
        exit = model->first_exit[step];
    }
    return hash;
}

static megalo_error hash_parts(const struct model *model, struct run *run, uint64_t *hashes)
{
    /* Terms are left out of the answers, as their order may differ. */
    struct model asking = *model;
    asking.has_move_terms = asking.asks_move_terms = false;
    asking.calls_user =
        model->asks_move_surcharge || model->asks_job_surcharge || model->asks_constraint;
    struct arena arena = arena_on(run->memory);
    struct pricer for_terms, for_answers;
    mlo_pricer_init(&for_terms, model, run, 0, &arena);
    mlo_pricer_init(&for_answers, &asking, run, 0, &arena);
    bool failed = arena.failed;
    if (!failed) {
        hashes[PART_OBJECTIVE] = with_int(0, model->problem->objective);
        hashes[PART_POINTS] = hash_points(model);
        hashes[PART_PAIRS] = with_rows(0, &model->successors, model->size);
        hashes[PART_MOVES] = hash_moves(model, run);
        hashes[PART_JOBS] = hash_jobs(model);
        hashes[PART_ENDS] = hash_ends(model);
        hashes[PART_RULES] = with_rows(with_rows(0, &model->closed_once_done, model->entry_count),
                                       &model->closed_while_remains, model->entry_count);
        hashes[PART_LOADS] = hash_loads(model);
        hashes[PART_TERMS] = hash_terms(&for_terms);
        hashes[PART_CALLBACKS] = hash_answers(&for_answers);
    }
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}

megalo_error mlo_compare_problems(const struct model *model, struct run *run, struct ranks *ranks)
{
    uint64_t hashes[PARTS] = {0};
    if (ranks->count == 1)
        return MEGALO_OK;
    megalo_error error = hash_parts(model->literal ? model->literal : model, run, hashes);
    int64_t extremes[PARTS][2];
    for (int part = 0; part < PARTS; part++) {
        extremes[part][0] = (int64_t)(hashes[part] >> 1);
        extremes[part][1] = -extremes[part][0];
    }
    if (error || !mlo_ranks_maximum(ranks, run, (int64_t *)extremes, 2 * (size_t)PARTS))
        return error;
    for (int part = 0; part < PARTS && !run_failed(run); part++)
        if (extremes[part][0] != -extremes[part][1]) {
            struct failure failure;
            mlo_say(&failure, "the ranks were given different problems: they differ in the %s",
                    part_names[part]);
            mlo_run_fail(run, MEGALO_ERROR_ARGUMENT, &failure);
        }
    return MEGALO_OK;
}
