#include "model/loads.h"

#include "base/number.h"
#include "model/least_sum.h"
#include "model/problem.h"

void mlo_load_round(struct load *load, int size)
{
    double magnitude = fabs(load->base);
    bool whole = is_whole(magnitude);
    for (int j = 0; j < size; j++) {
        magnitude += fabs(load->weights[j]);
        whole &= is_whole(fabs(load->weights[j]));
    }
    struct grid grid = mlo_grid_for(magnitude, size, whole);
    load->base = on_grid(grid, load->base);
    for (int j = 0; j < size; j++)
        load->weights[j] = on_grid(grid, load->weights[j]);
    load->slack = grid.slack;
}

static struct curve mirror(struct curve curve, struct arena *arena)
{
    struct knot *knots = mlo_take_raw(arena, (size_t)curve.count, sizeof *knots);
    for (int k = 0; knots && k < curve.count; k++)
        knots[curve.count - 1 - k] = (struct knot){-curve.knots[k].sum, curve.knots[k].cost};
    return (struct curve){knots, curve.count};
}

/* A load with a negative rate becomes its own negative, so that no method meets one. */
static void compile_load(struct model *model, const struct stated_load *stated, struct load *load)
{
    double sign = stated->rate < 0 ? -1 : 1;
    *load = (struct load){.base = sign * stated->base, .rate = sign * stated->rate};
    load->weights = mlo_take(&model->arena, (size_t)model->size, sizeof *load->weights);
    for (int j = 0; j < model->size && !model->arena.failed; j++) {
        int id = model->megalopolis_id[j];
        load->weights[j] = id < stated->weight_count ? sign * stated->weights[id] : 0;
        if (id >= stated->curve_count || stated->curves[id].count == 0)
            continue;
        if (!load->curves)
            load->curves = mlo_take(&model->arena, (size_t)model->size, sizeof *load->curves);
        if (load->curves)
            load->curves[j] =
                sign < 0 ? mirror(stated->curves[id], &model->arena) : stated->curves[id];
    }
    if (!model->arena.failed)
        mlo_load_round(load, model->size);
}

/* `j` is -1 for the move that ends the route. */
static megalo_error refuse_negative(const struct model *model, int l, int j, double sum)
{
    const megalo_problem *problem = model->problem;
    struct failure failure;
    mlo_say(&failure, "load %d can be %s on the move ", l,
            mlo_number(problem->loads[l].rate < 0 ? -sum : sum).text);
    if (j < 0)
        mlo_say_more(&failure, "that ends the route");
    else
        mlo_say_more(&failure, "into %s", mlo_label(problem, model->megalopolis_id[j]).text);
    mlo_say_more(&failure,
                 ", and at the move rate %s that is a negative cost: change its base, or forbid "
                 "such loads by a curve",
                 mlo_number(problem->loads[l].rate).text);
    mlo_run_fail(model->run, MEGALO_ERROR_COST, &failure);
    return MEGALO_ERROR_COST;
}

/* Whether its curve keeps j from being entered with a load from `least` up to zero. */
static bool forbids_negative(const struct load *load, int j, double least)
{
    double most = load->slack > 0 ? -3 * load->slack : -1;
    return load->curves && load->curves[j].count > 0 &&
           mlo_curve_least(load->curves[j], least, most, load->slack) == INFINITY;
}

static megalo_error check_precision(const struct model *model, int l)
{
    const struct stated_load *stated = &model->problem->loads[l];
    const struct load *load = &model->loads[l];
    for (int j = 0; j < model->size && (load->rate > 0 || load->curves); j++) {
        int id = model->megalopolis_id[j];
        if (id >= stated->weight_count ||
            !grid_blurs((struct grid){0, load->slack}, stated->weights[id]))
            continue;
        struct failure failure;
        mlo_say(&failure,
                "in load %d the weight %s of %s is too small beside the others: " BLUR_RULE, l,
                mlo_number(stated->weights[id]).text, mlo_label(model->problem, id).text);
        mlo_run_fail(model->run, MEGALO_ERROR_LIMIT, &failure);
        return MEGALO_ERROR_LIMIT;
    }
    return MEGALO_OK;
}

static megalo_error check_sign(const struct model *model, int l)
{
    const struct load *load = &model->loads[l];
    if ((model->problem->closed || model->problem->end >= 0) && load->base < -load->slack)
        return refuse_negative(model, l, -1, load->base);
    double floor = load->base, least = 0;
    for (int j = 0; j < model->size; j++)
        floor += fmin(load->weights[j], 0);
    if (floor < -load->slack && !mlo_least_sum(model, model->run, load->weights, -1, -1, &least))
        return MEGALO_ERROR_MEMORY;
    if (floor >= -load->slack || load->base + least >= -load->slack)
        return MEGALO_OK;
    /* Some list is too light, but it may be the empty one, or one that a curve forbids. */
    for (int j = 0; j < model->size; j++) {
        if (floor + fmax(load->weights[j], 0) >= -load->slack || forbids_negative(load, j, floor))
            continue;
        if (mlo_run_poll(model->run, 0, 0))
            break;
        if (!mlo_least_sum(model, model->run, load->weights, -1, j, &least))
            return MEGALO_ERROR_MEMORY;
        least += load->base;
        if (least < -load->slack && !forbids_negative(load, j, least))
            return refuse_negative(model, l, j, least);
    }
    return MEGALO_OK;
}

megalo_error mlo_model_set_loads(struct model *model)
{
    const megalo_problem *problem = model->problem;
    model->loads = mlo_take(&model->arena, (size_t)problem->load_count + 1, sizeof *model->loads);
    for (int l = 0; l < problem->load_count && !model->arena.failed; l++)
        compile_load(model, &problem->loads[l], &model->loads[model->load_count++]);
    megalo_error error = model->arena.failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
    for (int l = 0; l < model->load_count && !error; l++) {
        error = check_precision(model, l);
        if (!error && model->loads[l].rate > 0)
            error = check_sign(model, l);
    }
    return error;
}

static double largest_finite(const double *costs, size_t count)
{
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        if (costs[i] > largest && costs[i] < INFINITY)
            largest = costs[i];
    return largest;
}

megalo_error mlo_model_check_scaled_moves(const struct model *model)
{
    const megalo_problem *problem = model->problem;
    double scale = 1;
    for (int l = 0; l < model->load_count; l++) {
        double most = model->loads[l].base;
        for (int j = 0; j < model->size; j++)
            most += fmax(model->loads[l].weights[j], 0);
        scale += model->loads[l].rate * fmax(most, 0);
    }
    if (scale == 1)
        return MEGALO_OK;
    size_t points = (size_t)problem->point_count;
    /* A table never shows less, so a route that a solve gave can be evaluated without one. */
    double largest =
        problem->matrix        ? largest_finite(problem->matrix, points * points)
        : problem->coordinates ? 1e151 /* As far as they can be apart. */
        : model->moves
            ? largest_finite(model->moves, (size_t)model->exit_count * (size_t)model->entry_count)
            : 1;
    if (scale * fmax(largest, 1) <= LARGEST_COST)
        return MEGALO_OK;
    struct failure failure;
    mlo_say(&failure, "the loads can multiply a move's cost by %s, which is too much; " COST_RULE,
            mlo_number(scale).text);
    mlo_run_fail(model->run, MEGALO_ERROR_COST, &failure);
    return MEGALO_ERROR_COST;
}
