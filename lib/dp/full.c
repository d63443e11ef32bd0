/* The method `full`: size it up, choose its forms, and attempt each until one settles it. */
#include "dp/full.h"

#include "base/number.h"
#include "dp/attempt.h"
#include "dp/ceiling.h"
#include "dp/doubt.h"
#include "dp/fingerprint.h"

/* Resolving the doubt adds about this part to a rounded climb, and this much work. */
#define DOUBT_PART 0.15
#define DOUBT_WORK 1e6
/* Rounding must promise to save a third, as ties may yet call for the exact form. */
#define ROUNDING_GAIN 1.5
/* A ceiling that proves this many times too high is worth another climb with a finer unit. */
#define LOOSE_CEILING 4

struct full {
    const struct model *model;
    struct run *run;
    struct ranks *ranks;
    struct arena arena;
    struct profile profile;
    double ceiling;
    struct step_form form; /* The exact one. */
    struct full_size size;
    bool rounds; /* A rounded form goes first. */
    double rounded_work;
};

static struct full_size size_in(const struct full *full, struct step_form form)
{
    struct full_size size = mlo_size_of(full->model, full->run, full->ranks, &full->profile, form);
    if (form.unit > 0) {
        size.bytes += mlo_doubt_bytes(full->model);
        size.work += DOUBT_PART * size.work + DOUBT_WORK;
    }
    return size;
}

static bool fits(const struct full *full, struct full_size size)
{
    return size.bytes <= (double)full->run->memory->limit;
}

static void consider_rounding(struct full *full)
{
    struct step_form form;
    if (!full->profile.complete || !full->form.has_matrix ||
        !mlo_rounded_form(full->model, full->ceiling, &form))
        return;
    struct full_size size = size_in(full, form);
    full->rounds = fits(full, size) && ROUNDING_GAIN * size.work < full->size.work;
    full->rounded_work = size.work;
}

static megalo_error size_up(struct full *full, const struct incumbent *best, double effort)
{
    const struct model *model = full->model;
    uint64_t *all = mlo_take(&full->arena, (size_t)model->words, sizeof *all);
    if (!all)
        return MEGALO_ERROR_MEMORY;
    bits_fill(all, model->words, model->size);
    megalo_error error =
        mlo_count_layers(model, all, full->run, effort, &full->arena, &full->profile);
    if (error)
        return error;
    full->ceiling = INFINITY;
    full->form = mlo_exact_form(model, &full->profile, full->ceiling);
    if (!full->run->wide_lanes && !mlo_step_is_priced(model, full->form) &&
        (model->integral || model->words == 1)) {
        /* The cost of a route may be a little below its value, where callbacks made promises. */
        double known_cost = best->cost * (1 + OPTIMALITY_TOLERANCE);
        error = mlo_find_ceiling(model, full->run, known_cost, &full->ceiling);
        full->form = mlo_exact_form(model, &full->profile, full->ceiling);
    }
    full->size = size_in(full, full->form);
    consider_rounding(full);

    /* With few lists and very many points, it is the matrix that does not fit. */
    const struct step_form slow = {.lane = LANE_F64};
    struct full_size size = size_in(full, slow);
    if (!fits(full, full->size) && size.bytes < full->size.bytes) {
        full->form = slow;
        full->size = size;
    }
    return error;
}

megalo_error mlo_full_measure(const struct model *model, struct run *run,
                              const struct incumbent *best, double effort, struct full_size *size)
{
    struct ranks alone = {.count = 1};
    struct full full = {
        .model = model, .run = run, .ranks = &alone, .arena = arena_on(run->memory)};
    megalo_error error = size_up(&full, best, effort);
    *size = full.size;
    size->work = full.rounds ? full.rounded_work : size->work;
    mlo_arena_release(&full.arena);
    return error;
}

/* The ranks may differ in memory and options, but must lay out their layers alike. */
static void agree_on_forms(struct full *full)
{
    int64_t values[] = {full->form.lane, !full->rounds};
    if (!mlo_ranks_maximum(full->ranks, full->run, values, COUNT_OF(values)) ||
        !mlo_ranks_greatest(full->ranks, full->run, &full->ceiling))
        return;
    full->form.lane = (enum lane)values[0];
    full->rounds = values[1] == 0;

    full->size = size_in(full, full->form);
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

static megalo_error attempt_in(const struct full *full, struct step_form form,
                               struct attempt *attempt)
{
    attempt->form = form;
    attempt->spare = fmax((double)full->run->memory->limit - size_in(full, form).bytes, 0);
    full->run->phase = "recursion";
    return mlo_attempt(attempt);
}

static megalo_error attempt_each_form(struct full *full, struct incumbent *best)
{
    struct attempt attempt = {.model = full->model,
                              .run = full->run,
                              .ranks = full->ranks,
                              .best = best,
                              .profile = &full->profile,
                              .ceiling = full->ceiling};
    struct step_form form;
    for (int tries = 0; tries < 2 && full->rounds; tries++) {
        double ceiling = attempt.ceiling;
        if (!mlo_rounded_form(full->model, ceiling, &form))
            break;
        megalo_error error = attempt_in(full, form, &attempt);
        if (error || attempt.settled || run_stopped(full->run))
            return error;
        full->rounds = LOOSE_CEILING * attempt.ceiling < ceiling;
    }
    return fits(full, full->size) ? attempt_in(full, full->form, &attempt) : refuse(full);
}

static megalo_error solve(struct full *full, struct incumbent *best)
{
    const struct model *model = full->model;
    struct run *run = full->run;
    run->phase = "count";
    megalo_error error = size_up(full, best, mlo_counting_effort(model, model->size));
    if (!error && !run_stopped(run) && model->size > 0 && !full->rounds && !fits(full, full->size))
        return refuse(full);
    if (!error)
        error = mlo_compare_problems(model, run, full->ranks);
    if (!error)
        agree_on_forms(full);
    if (error || run_stopped(run))
        return error;
    if (model->size > 0)
        return attempt_each_form(full, best);
    for (int start = 0; start < model->start_count; start++)
        (void)mlo_incumbent_offer(best, start, best->jobs);
    mlo_incumbent_raise(best, INFINITY);
    return MEGALO_OK;
}

megalo_error mlo_full_solve_on_ranks(const struct model *model, struct run *run,
                                     struct ranks *ranks, struct incumbent *best)
{
    struct full full = {.model = model, .run = run, .ranks = ranks, .arena = arena_on(run->memory)};
    megalo_error error = solve(&full, best);
    mlo_arena_release(&full.arena);
    return error;
}

megalo_error mlo_full_solve(const struct model *model, struct run *run, struct incumbent *best)
{
    struct ranks alone = {.count = 1};
    return mlo_full_solve_on_ranks(model, run, &alone, best);
}
