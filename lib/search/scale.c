/* The scale by which the list multiplies moves: declared by loads, or fitted to sampled prices.
 *
 * Many callbacks charge a distance times something that falls as the list shrinks. A fitted scale
 * only guides the search, so it need not be right. */
#include "base/random.h"
#include "model/pricer.h"
#include "search/list_costs.h"

#include <float.h>
#include <stdlib.h>

enum { MOVES_SAMPLED = 4 }; /* For each list: the fewest that show whether a ratio is steady. */

/* A fit is used if it misses the sampled prices by at most this part, */
#define LARGEST_MISFIT 0.05
/* and its scale changes by at least this factor along the route. Else fixed costs guide as well. */
#define LEAST_RANGE 1.2
/* Fixed costs below this part of the prices say too little about them. */
#define LEAST_FIXED_PART 0.5
/* Stand-ins must tell cheap moves from dear ones under other lists too. Doses miss by 0.13, and
 * prices drawn at random by 0.4 or more. */
#define LARGEST_STAND_IN_MISFIT 0.3
/* Stand-ins fill at most 24 MB. */
#define MOST_CELLS 3e6
/* From each megalopolis. Fewer would not even fill a list of neighbours. */
#define FEWEST_ASKED 16.0

struct fit {
    struct search_tables *tables;
    const struct sequence *route;
    struct pricer pricer;
    struct random random;
    double *scales;          /* For each step of the route. */
    double fixed, price;     /* Sums over the samples. */
    double misfit, compared; /* The sum of the parts by which steps miss, and their number. */
    double least, most;      /* Of the scales. */
    double unknown; /* Fixed moves from this up are forbidden, or stand in for a price not known. */
    int stride;     /* Stand-ins are asked for near in number, and for one in so many others. */
    int *entries;
    double *prices;
};

/* Prices the route's own move at a step, and some to later megalopolises. Returns their ratio to
 * the fixed costs, or 0 if that is unknown. */
static double sample_step(struct fit *fit, int exit, int step)
{
    const struct search_tables *tables = fit->tables;
    const struct model *model = tables->model;
    int entries[MOVES_SAMPLED];
    double prices[MOVES_SAMPLED], fixed[MOVES_SAMPLED];
    int count = 0;
    for (int i = 0; i < MOVES_SAMPLED; i++) {
        int job = fit->route->jobs[step + (i ? random_below(&fit->random, model->size - step) : 0)];
        int entry = model->jobs[job].entry;
        if (model_may_go_next(model, model->entry_owner[entry], fit->pricer.list) &&
            (count == 0 || entry != entries[count - 1]) &&
            search_move(tables, exit, entry) < fit->unknown)
            entries[count++] = entry;
    }
    mlo_price_moves(&fit->pricer, &exit, 1, entries, count, prices);
    double price_sum = 0, fixed_sum = 0;
    for (int i = 0; i < count; i++) {
        fixed[i] = prices[i] < INFINITY ? search_move(tables, exit, entries[i]) : 0;
        prices[i] = prices[i] < INFINITY ? prices[i] : 0;
        price_sum += prices[i];
        fixed_sum += fixed[i];
    }
    double ratio = fixed_sum > 0 ? price_sum / fixed_sum : 0;
    /* Each step counts alike, or a few dear moves would decide. */
    for (int i = 0; price_sum > 0 && i < count; i++)
        fit->misfit += fabs(prices[i] - ratio * fixed[i]) / price_sum;
    fit->compared += price_sum > 0 && count > 1;
    fit->price += price_sum;
    fit->fixed += fixed_sum;
    return ratio;
}

/* Says whether a scale explains the prices. */
static bool fit_scales(struct fit *fit)
{
    const struct model *model = fit->tables->model;
    int exit = model_start_exit(model, fit->route->start);
    fit->fixed = fit->price = fit->misfit = fit->compared = fit->most = 0;
    fit->least = INFINITY;
    mlo_pricer_fill_list(&fit->pricer);
    for (int step = 0; step < model->size; step++) {
        double ratio = sample_step(fit, exit, step);
        fit->scales[step] = ratio > 0 || step == 0 ? ratio : fit->scales[step - 1];
        fit->least = ratio > 0 ? MIN(fit->least, ratio) : fit->least;
        fit->most = MAX(fit->most, ratio);
        exit = model->jobs[fit->route->jobs[step]].exit;
        pricer_remove(&fit->pricer, model_job_owner(model, fit->route->jobs[step]));
        if (mlo_run_poll(fit->tables->run, 0, 200))
            return false;
    }
    for (int step = model->size - 1; step > 0; step--)
        fit->scales[step - 1] =
            fit->scales[step - 1] > 0 ? fit->scales[step - 1] : fit->scales[step];
    return fit->misfit < LARGEST_MISFIT * fit->compared && fit->most >= LEAST_RANGE * fit->least &&
           fit->most < fit->least / DBL_EPSILON;
}

/* Each megalopolis weighs what the scale lost when it was done. The last is taken to be average. */
static void set_fitted(struct fit *fit, double unit)
{
    const struct model *model = fit->tables->model;
    struct list_scale *scale = &fit->tables->scale;
    int last = model->size - 1;
    scale->weights = mlo_take(&fit->tables->arena, (size_t)model->size, sizeof(double));
    if (!scale->weights)
        return;
    double mean = (fit->scales[0] - fit->scales[last]) / last;
    for (int step = 0; step <= last; step++)
        scale->weights[model_job_owner(model, fit->route->jobs[step])] =
            (step < last ? fit->scales[step] - fit->scales[step + 1] : mean) / unit;
    scale->base = (fit->scales[last] - mean) / unit;
}

/* Takes all that must come before j off the list. */
static void remove_ancestors(struct fit *fit, int j)
{
    const struct model *model = fit->tables->model;
    const uint64_t *ancestors = model->ancestors + (size_t)j * (size_t)model->words;
    for (int w = 0; w < model->words; w++)
        for (uint64_t word = ancestors[w] & fit->pricer.list[w]; word; word &= word - 1)
            pricer_remove(&fit->pricer, 64 * w + lowest_bit(word));
}

static void leave(struct fit *fit, int from)
{
    mlo_pricer_fill_list(&fit->pricer);
    if (from < 0)
        return;
    if (fit->tables->has_pairs)
        remove_ancestors(fit, from);
    pricer_remove(&fit->pricer, from);
}

/* Callers tend to number things in some order of place. */
static bool is_asked(const struct fit *fit, int from, int j)
{
    return from < 0 || abs(from - j) * fit->stride <= fit->tables->size / 4 ||
           (from + j) % fit->stride == 0;
}

/* Prices the moves from an exit to the entries of the megalopolises `first` to `end - 1` that may
 * go next. With `first_only`, the first entry of each stands for the others. */
static void price_ready(struct fit *fit, int exit, int first, int end, bool first_only, double *row)
{
    const struct model *model = fit->tables->model;
    int count = 0;
    for (int j = first; j < end; j++)
        if (bits_has(fit->pricer.list, j) && model_may_go_next(model, j, fit->pricer.list) &&
            is_asked(fit, model->exit_owner[exit], j))
            for (int e = model->first_entry[j]; e < model->first_entry[j + 1]; e++)
                if (!first_only || e == model->first_entry[j])
                    fit->entries[count++] = e;
    mlo_price_moves(&fit->pricer, &exit, 1, fit->entries, count, fit->prices);
    for (int i = 0; i < count; i++) {
        int e = fit->entries[i];
        for (int past = first_only ? model->first_entry[model->entry_owner[e] + 1] : e + 1;
             e < past; e++)
            row[e] = fit->prices[i];
    }
}

/* Each move from an exit, under the longest list with which it can be made. */
static void price_row(struct fit *fit, int exit, bool first_only, double *row)
{
    const struct model *model = fit->tables->model;
    int from = model->exit_owner[exit];
    for (int e = 0; e < model->entry_count; e++)
        row[e] = INFINITY;
    leave(fit, from);
    price_ready(fit, exit, 0, model->size, first_only, row);
    for (int j = 0; from >= 0 && j < model->size && !run_stopped(fit->tables->run); j++) {
        if (!bits_has(fit->pricer.list, j) || model_may_go_next(model, j, fit->pricer.list) ||
            !is_asked(fit, from, j) || !mlo_may_follow(model, from, j))
            continue;
        remove_ancestors(fit, j);
        price_ready(fit, exit, j, j + 1, first_only, row);
        leave(fit, from);
    }
}

/* A move that one list forbids may be allowed by another, so it counts as the dearest seen. */
static void fill_gaps(struct fit *fit, double *table)
{
    const struct model *model = fit->tables->model;
    size_t cells = (size_t)model->exit_count * (size_t)model->entry_count;
    double dearest = 0;
    for (size_t i = 0; i < cells; i++)
        dearest = table[i] < INFINITY ? MAX(dearest, table[i]) : dearest;
    for (size_t i = 0; i < cells; i++)
        table[i] = model->moves[i] < INFINITY ? MIN(table[i], dearest) : INFINITY;
    fit->unknown = fmin(fit->unknown, dearest);
}

/* A table of true prices to take the place of the fixed moves, or NULL. */
static double *price_stand_ins(struct fit *fit)
{
    struct search_tables *tables = fit->tables;
    const struct model *model = tables->model;
    double cells = (double)model->exit_count * model->entry_count;
    /* Every later trial is guided by them, which is worth twice the usual. */
    double affordable = 2 * mlo_affordable_moves(model, tables->run);
    double pairs = (double)model->size * model->size;
    bool first_only = cells > affordable;
    if (!model->moves || !model->ancestors || cells > MOST_CELLS ||
        affordable < FEWEST_ASKED * model->size)
        return NULL;
    fit->stride = pairs > affordable ? (int)ceil(1.5 * pairs / affordable) : 1;
    double *table = mlo_take_raw(&tables->arena, (size_t)cells, sizeof *table);
    for (int x = 0; table && x < model->exit_count; x++) {
        double *row = table + (size_t)x * tables->stride;
        int owner = model->exit_owner[x];
        if (first_only && owner >= 0 && x > model->first_exit[owner])
            memcpy(row, row - tables->stride, tables->stride * sizeof *row);
        else
            price_row(fit, x, first_only, row);
        if (mlo_run_poll(tables->run, 0, 20 * (int64_t)model->entry_count))
            return NULL;
    }
    if (table)
        fill_gaps(fit, table);
    return table;
}

/* Only what a job pays beyond the others of its megalopolis can guide a choice between them. */
static void price_job_stand_ins(struct fit *fit)
{
    struct search_tables *tables = fit->tables;
    const struct model *model = tables->model;
    double *costs = tables->job_stand_ins =
        mlo_take(&tables->arena, (size_t)model->job_count, sizeof *costs);
    for (int j = 0; costs && tables->has_choice && j < model->size; j++) {
        int first = model->first_job[j], count = model->first_job[j + 1] - first;
        double least = INFINITY;
        mlo_pricer_fill_list(&fit->pricer);
        remove_ancestors(fit, j);
        for (int i = 0; i < count; i++)
            fit->entries[i] = first + i;
        mlo_price_jobs(&fit->pricer, fit->entries, count, costs + first);
        for (int job = first; job < first + count; job++) {
            costs[job] = costs[job] < INFINITY ? costs[job] - model->jobs[job].cost : INFINITY;
            least = MIN(least, costs[job]);
        }
        for (int job = first; job < first + count; job++)
            costs[job] = costs[job] < tables->penalty / 4
                             ? fmin(tables->stand_in_part, 1) * (costs[job] - least)
                             : 0;
        if (mlo_run_poll(tables->run, 0, 50 * (int64_t)count))
            return;
    }
}

static void fit_or_stand_in(struct fit *fit)
{
    struct search_tables *tables = fit->tables;
    if (fit_scales(fit)) {
        set_fitted(fit, 1);
        return;
    }
    double *table = fit->fixed < LEAST_FIXED_PART * fit->price ? price_stand_ins(fit) : NULL;
    if (!table)
        return;
    const double *fixed = tables->table;

    tables->table = table;
    bool fitted = fit_scales(fit);
    /* Plain sums are never noise, however roughly they were sampled. */
    if (tables->pricing != PRICE_DENSE_TERMS &&
        !(fit->misfit < LARGEST_STAND_IN_MISFIT * fit->compared)) {
        tables->table = fixed;
        return;
    }
    tables->boxes = NULL;
    tables->stand_ins = true;
    /* A scale starts from 1, as a declared one does. Without one the moves are right on average. */
    double unit = fitted ? fit->least : fit->fixed > 0 ? fit->price / fit->fixed : 1;
    tables->stand_in_part = unit = unit > 0 ? unit : 1;
    for (size_t i = 0; i < (size_t)tables->model->exit_count * tables->stride; i++)
        table[i] *= unit;
    if (fitted)
        set_fitted(fit, unit);
    price_job_stand_ins(fit);
}

static megalo_error fit_scale(struct search_tables *tables, const struct sequence *route)
{
    const struct model *model = tables->model;
    struct arena arena = arena_on(tables->run->memory);
    struct fit fit = {.tables = tables, .route = route, .unknown = tables->penalty};
    mlo_pricer_init(&fit.pricer, model, tables->run, 0, &arena);
    fit.scales = mlo_take(&arena, (size_t)model->size, sizeof *fit.scales);
    fit.entries =
        mlo_take(&arena, (size_t)MAX(model->entry_count, model->job_count), sizeof *fit.entries);
    fit.prices = mlo_take(&arena, (size_t)model->entry_count, sizeof *fit.prices);
    bool failed = arena.failed;
    if (!failed)
        fit_or_stand_in(&fit);
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}

/* The rates of all loads add up to one scale. */
static void add_loads(struct search_tables *tables)
{
    const struct model *model = tables->model;
    struct list_scale *scale = &tables->scale;
    if (!scale->weights) {
        scale->weights = mlo_take(&tables->arena, (size_t)model->size, sizeof(double));
        scale->base = 1;
    }

    for (int l = 0; !tables->arena.failed && l < model->load_count; l++) {
        const struct load *load = &model->loads[l];
        scale->base += load->rate * load->base;
        for (int j = 0; j < model->size; j++)
            scale->weights[j] += load->rate * load->weights[j];
    }
}

megalo_error mlo_find_scale(struct search_tables *tables, const struct sequence *route)
{
    const struct model *model = tables->model;
    megalo_error error = MEGALO_OK;
    if (model->has_surcharges && model->moves_vary && !model->has_rate &&
        tables->pricing != PRICE_SPARSE_TERMS)
        error = fit_scale(tables, route);
    if (model->has_rate || model->has_load_curves || tables->pricing == PRICE_LOADS)
        add_loads(tables);
    struct list_scale *scale = &tables->scale;
    scale->mean = scale->base;
    for (int j = 0; scale->weights && j < model->size; j++)
        scale->mean += scale->weights[j] / 2;
    scale->mean = fmax(scale->mean, 1);
    return tables->arena.failed ? MEGALO_ERROR_MEMORY : error;
}
