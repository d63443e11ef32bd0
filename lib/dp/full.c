/* The method `full`: size it up, run the recursion for each finish, and trace the best route. */
#include "dp/full.h"

#include "base/number.h"
#include "base/random.h"
#include "dp/recursion.h"

#include <string.h>

#define COUNTING_EFFORT 5e8

/* Below this many positions, counting would take as long as solving. */
#define FEW_POSITIONS 2e5

struct full {
    const struct model *model;
    struct run *run;
    struct ranks *ranks;
    struct incumbent *best;
    struct arena arena;
    uint64_t *all;
    struct profile profile;
    struct step_form form;
    struct full_size size;
    double spare; /* Memory beyond the least that is needed. */
    struct recursion recursion;
    int *jobs;
};

static megalo_error size_up(struct full *full, const struct incumbent *best, double effort)
{
    const struct model *model = full->model;
    full->all = mlo_take(&full->arena, (size_t)model->words, sizeof *full->all);
    if (!full->all)
        return MEGALO_ERROR_MEMORY;
    bits_fill(full->all, model->words, model->size);
    megalo_error error =
        mlo_count_layers(model, full->all, full->run, effort, &full->arena, &full->profile);
    if (!error)
        error = mlo_choose_form(model, full->run, best, &full->profile, &full->form);
    if (error)
        return error;
    full->size = mlo_size_of(model, full->run, full->ranks, &full->profile, full->form);

    /* With few lists and very many points, it is the matrix that does not fit. */
    const struct step_form slow = {LANE_F64, false};
    struct full_size size = mlo_size_of(model, full->run, full->ranks, &full->profile, slow);
    if (full->size.bytes > (double)full->run->memory->limit && size.bytes < full->size.bytes) {
        full->form = slow;
        full->size = size;
    }
    return MEGALO_OK;
}

megalo_error mlo_full_measure(const struct model *model, struct run *run,
                              const struct incumbent *best, double effort, struct full_size *size)
{
    struct ranks alone = {.count = 1};
    struct full full = {
        .model = model, .run = run, .ranks = &alone, .arena = arena_on(run->memory)};
    megalo_error error = size_up(&full, best, effort);
    *size = full.size;
    mlo_arena_release(&full.arena);
    return error;
}

static double effort_for(const struct model *model, int size)
{
    return ldexp(model->exit_count, size) < 2 * FEW_POSITIONS ? 0 : COUNTING_EFFORT;
}

/* Covers what decides the layout of the layers. */
static int64_t fingerprint(const struct model *model)
{
    uint64_t hash = random_mix((uint64_t)model->exit_count) + (model->finish_stride != 0);
    for (int j = 0; j < model->size; j++) {
        hash = random_mix(hash + (uint64_t)model->first_exit[j + 1]) +
               (uint64_t)model->first_job[j + 1];
        for (int i = model->successors.first[j]; i < model->successors.first[j + 1]; i++)
            hash = random_mix(hash + (uint64_t)model->successors.items[i]);
    }
    return (int64_t)(hash >> 2);
}

/* The ranks may differ in memory and options, but must lay out their layers alike. */
static void agree_on_form(struct full *full)
{
    int64_t print = full->ranks->count > 1 ? fingerprint(full->model) : 0;
    int64_t values[] = {full->form.lane, print, -print};
    if (!mlo_ranks_maximum(full->ranks, full->run, values, COUNT_OF(values)))
        return;
    full->form.lane = (enum lane)values[0];
    full->size = mlo_size_of(full->model, full->run, full->ranks, &full->profile, full->form);
    if (values[1] != -values[2]) {
        struct failure failure = {"the ranks were given different problems"};
        mlo_run_fail(full->run, MEGALO_ERROR_ARGUMENT, &failure);
    }
}

static megalo_error refuse(struct full *full)
{
    struct failure *failure = &full->run->failure;
    const struct full_size *size = &full->size;
    if (full->model->size > FULL_SIZE_LIMIT)
        return FAIL(failure, MEGALO_ERROR_MEMORY,
                    "the full recursion takes at most %d megalopolises, not %d", FULL_SIZE_LIMIT,
                    full->model->size);
    /* Larger figures would tell a reader no more. */
    const double most_bytes = 0x1p50 * 999, most_lists = 1e300;
    bool exact_bytes = size->complete && size->bytes <= most_bytes;
    bool exact_lists = size->complete && size->lists <= most_lists;
    return FAIL(failure, MEGALO_ERROR_MEMORY,
                "the full recursion needs %s %s of memory%s for %s %s lists, but the limit is %s",
                exact_bytes ? "about" : "at least",
                mlo_number_bytes(fmin(size->bytes, most_bytes)).text,
                full->ranks->count > 1 ? " on each rank" : "", exact_lists ? "about" : "at least",
                mlo_number_short(fmin(size->lists, most_lists), 3).text,
                mlo_number_bytes((double)full->run->memory->limit).text);
}

static megalo_error climb(struct full *full, const struct profile *profile)
{
    struct keeping keeping =
        mlo_choose_keeping(full->model, full->ranks, profile, full->form, full->spare);
    int64_t values[] = {keeping.first, -(int64_t)keeping.bytes - 1};
    if (!mlo_ranks_maximum(full->ranks, full->run, values, COUNT_OF(values)))
        return MEGALO_OK;
    full->recursion.keeping = (struct keeping){(int)values[0], (double)-values[1]};
    full->recursion.profile = profile;
    megalo_error error = mlo_recursion_climb(&full->recursion);
    full->recursion.profile = NULL;
    return error;
}

static megalo_error climb_again(struct full *full, int size)
{
    struct arena arena = arena_on(full->run->memory);
    struct profile profile;
    double effort = full->profile.complete ? effort_for(full->model, size) : 0;
    megalo_error error =
        mlo_count_layers(full->model, full->recursion.top, full->run, effort, &arena, &profile);
    full->recursion.progress_span = 0;
    if (!error)
        error = climb(full, &profile);
    mlo_arena_release(&arena);
    return error;
}

/* The values promised a route that is not there. */
static void blame_callbacks(struct run *run)
{
    struct failure failure = {"a callback gave two answers to the same question"};
    mlo_run_fail(run, MEGALO_ERROR_CALLBACK, &failure);
}

/* Follows the minimisers from a first step to the end. */
static megalo_error trace(struct full *full, struct best_step choice)
{
    const struct model *model = full->model;
    struct recursion *recursion = &full->recursion;
    for (int step = 0; choice.job >= 0; step++) {
        full->jobs[step] = choice.job;
        bits_remove(recursion->top, model_job_owner(model, choice.job));
        int left = model->size - step - 1;
        if (left == 0)
            return MEGALO_OK;
        megalo_error error = left < recursion->first_kept ? climb_again(full, left) : MEGALO_OK;
        if (error || run_stopped(full->run))
            return error;
        choice = mlo_recursion_choose(recursion, model->jobs[choice.job].exit, 1);
    }
    if (!run_stopped(full->run))
        blame_callbacks(full->run);
    return MEGALO_OK;
}

/* Open routes share one recursion. A tour's finish depends on its start, so each needs its own. */
static megalo_error solve_each_finish(struct full *full)
{
    const struct model *model = full->model;
    struct run *run = full->run;
    struct recursion *recursion = &full->recursion;
    int rounds = model->finish_stride ? model->start_count : 1;
    double least = INFINITY;
    for (int round = 0; round < rounds; round++) {
        memcpy(recursion->top, full->all, (size_t)model->words * sizeof *full->all);
        recursion->start = round;
        recursion->progress_from = (double)round / rounds;
        recursion->progress_span = 1.0 / rounds;
        megalo_error error = climb(full, &full->profile);
        if (round == 0) {
            run->lists += recursion->lists_built;
            run->positions += recursion->positions_valued + model->start_count;
        }
        if (error || run_stopped(run))
            return error;
        struct best_step first = mlo_recursion_choose(recursion, model_start_exit(model, round),
                                                      model->start_count / rounds);
        if (!(first.value < least))
            continue;
        least = first.value;
        error = trace(full, first);
        if (error || run_stopped(run))
            return error;
        (void)mlo_incumbent_offer(full->best, first.exit - model_start_exit(model, 0), full->jobs);
        if (!(full->best->cost <= least * (1 + OPTIMALITY_TOLERANCE)))
            blame_callbacks(run);
    }
    if (mlo_ranks_vote(full->ranks, run))
        mlo_incumbent_raise(full->best, INFINITY);
    return MEGALO_OK;
}

static megalo_error solve(struct full *full)
{
    const struct model *model = full->model;
    struct run *run = full->run;
    run->phase = "count";
    megalo_error error = size_up(full, full->best, effort_for(model, model->size));
    if (!error)
        agree_on_form(full);
    if (error || run_stopped(run))
        return error;
    if (model->size == 0) {
        for (int start = 0; start < model->start_count; start++)
            (void)mlo_incumbent_offer(full->best, start, full->best->jobs);
        mlo_incumbent_raise(full->best, INFINITY);
        return MEGALO_OK;
    }
    full->spare = (double)run->memory->limit - full->size.bytes;
    if (full->spare < 0)
        return refuse(full);

    run->phase = "recursion";
    full->jobs = mlo_take(&full->arena, (size_t)model->size, sizeof *full->jobs);
    error = mlo_recursion_init(&full->recursion, model, run, full->ranks, full->form);
    if (!error && !run_stopped(run))
        error = full->jobs ? solve_each_finish(full) : MEGALO_ERROR_MEMORY;
    mlo_recursion_release(&full->recursion);
    return error;
}

megalo_error mlo_full_solve_on_ranks(const struct model *model, struct run *run,
                                     struct ranks *ranks, struct incumbent *best)
{
    struct full full = {
        .model = model, .run = run, .ranks = ranks, .best = best, .arena = arena_on(run->memory)};
    megalo_error error = solve(&full);
    mlo_arena_release(&full.arena);
    return error;
}

megalo_error mlo_full_solve(const struct model *model, struct run *run, struct incumbent *best)
{
    struct ranks alone = {.count = 1};
    return mlo_full_solve_on_ranks(model, run, &alone, best);
}
