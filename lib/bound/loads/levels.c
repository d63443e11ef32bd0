#include "bound/loads/levels.h"

#include "bound/loads/steps.h"

#include <string.h>

enum {
    MOST_TRIED = 4, /* Loads whose weights are tried as sizes. */
    /* The mean size when weights must be rounded. A range is then a fraction of a weight wide. */
    ROUNDED_SIZE = 64
};

/* Sizes are rounded to keep the first graph with exits within ROUNDED_ARCS. Exact sizes are worth
 * more: they may take up to EXACT_ARCS, of which most are dropped at once. */
#define ROUNDED_ARCS 3e6
#define EXACT_ARCS 3e7
#define COARSE_ARCS 2e6 /* The limit for the graph without exits. */
#define MOST_RANGES 4e6 /* 64 MB. */
#define RANGE_WORK 3e8  /* A third of a second. */

/* The highest top for which the ranges fit. */
static double most_ranged(const struct model *model)
{
    return fmin(MOST_RANGES, RANGE_WORK / model->size) / model->load_count;
}

bool mlo_levels_fit(const struct model *model)
{
    return model->load_count > 0 && model->size <= most_ranged(model);
}

/* The largest number of which all weights are whole multiples, give or take rounding. */
static double common_measure(const double *weights, int count)
{
    double largest = 0;
    for (int j = 0; j < count; j++)
        largest = fmax(largest, fabs(weights[j]));
    double measure = 0;
    for (int j = 0; j < count; j++)
        for (double other = fabs(weights[j]); other > 1e-7 * largest;) {
            double rest = fabs(remainder(measure, other));
            measure = other;
            other = rest;
        }
    return measure;
}

static double rounded(double weight, double measure)
{
    return weight > 0 ? fmax(rint(weight / measure), 1) : rint(weight / measure);
}

/* Writes the sizes unless they are NULL, and returns their sum. A weight that is not positive is
 * lifted by more than all weights together, so a level tells how many of those remain, too. */
static double size_by(const double *weights, int count, double measure, int *sizes)
{
    double lift = 1;
    double top = 0;
    for (int j = 0; j < count; j++)
        lift += fabs(rounded(weights[j], measure));
    for (int j = 0; j < count; j++) {
        double size = rounded(weights[j], measure) + (weights[j] > 0 ? 0 : lift);
        top += size;
        if (sizes)
            sizes[j] = (int)size;
    }
    return top;
}

/* Gives most weights a positive sign, and returns how many are left without one. */
static int turn_positive(double *weights, int count)
{
    int positive = 0;
    int negative = 0;
    for (int j = 0; j < count; j++) {
        positive += weights[j] > 0;
        negative += weights[j] < 0;
    }
    for (int j = 0; j < count && negative > positive; j++)
        weights[j] = -weights[j];
    return count - MAX(positive, negative);
}

/* The finest measure whose levels fit, or 0. */
static double find_measure(const struct model *model, double *weights, bool tails_matter)
{
    int count = model->size;
    double exits = model->exit_count;
    double lifted = turn_positive(weights, count);
    double most = fmin(most_ranged(model), COARSE_ARCS / exits);
    double most_exact = tails_matter ? fmin(most, EXACT_ARCS / (exits * exits)) : most;
    double most_rounded = fmin(tails_matter ? fmin(most, ROUNDED_ARCS / (exits * exits)) : most,
                               ROUNDED_SIZE * (lifted + 1) * count);
    double measure = common_measure(weights, count);
    double sum = 0;
    for (int j = 0; j < count; j++)
        sum += fabs(weights[j]);
    if (measure == 0 || size_by(weights, count, measure, NULL) <= most_exact)
        return measure;
    for (measure = fmax(measure, sum / most_rounded); measure <= sum;) {
        if (size_by(weights, count, measure, NULL) <= most_rounded)
            return measure;
        measure = nextafter(1.1 * measure, INFINITY);
    }
    return 0;
}

double mlo_levels_guess(const struct model *model)
{
    const double *weights = model->loads[0].weights;
    double measure = common_measure(weights, model->size);
    double sum = 0;
    for (int j = 0; j < model->size && measure > 0; j++)
        sum += fabs(weights[j]) / measure;
    return fmax(fmin(sum, ROUNDED_SIZE * model->size), model->size);
}

/* As for a knapsack. The model makes sums of weights exact. */
static void find_ranges(struct levels *levels)
{
    const struct model *model = levels->model;
    size_t count = (size_t)model->load_count;
    struct load_range *ranges = levels->ranges;
    for (size_t i = 0; i < ((size_t)levels->top + 1) * count; i++)
        ranges[i] = i < count ? (struct load_range){model->loads[i].base, model->loads[i].base}
                              : (struct load_range){INFINITY, -INFINITY};
    for (int j = 0, reached = 0; j < model->size; reached += levels->sizes[j++]) {
        for (size_t level = (size_t)reached + 1; level-- > 0;)
            for (size_t l = 0; l < count; l++) {
                struct load_range without = ranges[level * count + l];
                struct load_range *with = &ranges[(level + (size_t)levels->sizes[j]) * count + l];
                with->low = MIN(with->low, without.low + model->loads[l].weights[j]);
                with->high = MAX(with->high, without.high + model->loads[l].weights[j]);
            }
        if (mlo_run_checkpoint(model->run, 2 * (int64_t)count * reached))
            return;
    }
}

/* The weights of try number `k`: those of all rates together, of single loads, and last all 1. */
static bool weights_to_try(const struct model *model, int k, double *weights)
{
    int rated = 0;
    for (int l = 0; l < model->load_count; l++)
        rated += model->loads[l].rate > 0;
    for (int j = 0; j < model->size; j++) {
        weights[j] = k > MOST_TRIED ? 1 : 0;
        for (int l = 0; l < model->load_count; l++)
            weights[j] += model->loads[l].weights[j] *
                          (k == 0 ? model->loads[l].rate : k == l + 1 && k <= MOST_TRIED);
        if (!isfinite(weights[j] * model->size))
            return false;
    }
    return k > 0 || rated > 1;
}

static bool make_levels(struct levels *levels, const double *weights, double measure)
{
    const struct model *model = levels->model;
    levels->sizes = mlo_take(&levels->arena, (size_t)model->size, sizeof(int));
    levels->top = (int)size_by(weights, model->size, measure, levels->sizes);
    levels->ranges = mlo_take_raw(&levels->arena, (size_t)levels->top + 1,
                                  (size_t)model->load_count * sizeof *levels->ranges);
    if (!levels->arena.failed)
        find_ranges(levels);
    return !levels->arena.failed;
}

megalo_error mlo_levels_build(struct levels *levels, const struct incumbent *best,
                              bool tails_matter)
{
    const struct model *model = best->pricer.model;
    struct run *run = best->pricer.run;
    *levels = (struct levels){.arena = arena_on(run->memory), .model = model};
    double *weights = mlo_alloc(run->memory, (size_t)model->size, sizeof *weights);
    double highest = -1;
    bool failed = !weights;
    for (int k = 0; k <= MOST_TRIED + 1 && !failed && !run_stopped(run); k++) {
        if (!weights_to_try(model, k, weights))
            continue;
        double measure = k > MOST_TRIED ? 1 : find_measure(model, weights, tails_matter);
        struct levels trial = {.arena = arena_on(run->memory), .model = model};
        failed = measure > 0 && !make_levels(&trial, weights, measure);
        double floor =
            measure > 0 && !failed && !run_stopped(run) ? mlo_route_least(&trial, best, -1) : -1;
        if (floor > highest) {
            struct levels beaten = *levels;
            *levels = trial;
            trial = beaten;
            highest = floor;
        }
        mlo_arena_release(&trial.arena);
    }
    mlo_free(run->memory, weights);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}
