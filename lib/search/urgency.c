#include "search/urgency.h"

#include <float.h>

/* Small enough that the start of a span only breaks ties between equal ends. */
#define START_WEIGHT 1e-7

/* A load runs from `full` at the start of a route to its base at the end. */
static double part_done(const struct load *load, double full, double sum)
{
    return fmin(fmax((full - sum) / (full - load->base), 0), 1);
}

/* The part of the route after which the curve is never again this cheap. */
static double span_key(const struct load *load, double full, struct curve curve, double most)
{
    double start = 1, end = 0;
    for (int k = 0; k < curve.count; k++)
        if (curve.knots[k].cost <= most) {
            start = fmin(start, part_done(load, full, curve.knots[k].sum));
            end = fmax(end, part_done(load, full, curve.knots[k].sum));
        }
    return end + START_WEIGHT * start;
}

/* What waiting until the end would cost, for each part of the route that j itself takes. */
static double steepness(const struct load *load, double full, int j)
{
    double rise =
        load_curve_at(load, j, load->base + load->weights[j]) - load_curve_at(load, j, full);
    double ratio = rise * fabs((full - load->base) / load->weights[j]);
    return isnan(ratio) ? 0 : fmax(fmin(ratio, 1e300), -1e300);
}

static void add_load(const struct model *model, const struct load *load, enum order_rule rule,
                     double *keys)
{
    double full = load->base;
    for (int j = 0; j < model->size; j++)
        full += load->weights[j];
    for (int j = 0; load->curves && full != load->base && j < model->size; j++) {
        struct curve curve = load->curves[j];
        if (curve.count == 0)
            continue;
        double least =
            mlo_curve_least(curve, fmin(full, load->base), fmax(full, load->base), load->slack);
        if (rule == CONSTRUCT_STEEPEST)
            keys[j] -= steepness(load, full, j);
        else
            keys[j] =
                fmin(keys[j], span_key(load, full, curve, rule == CONSTRUCT_DUE ? least : DBL_MAX));
    }
}

void mlo_sort_by_urgency(const struct model *model, enum order_rule rule, int *order,
                         struct keyed *scratch, double *keys)
{
    for (int j = 0; j < model->size; j++)
        keys[j] = rule == CONSTRUCT_STEEPEST ? 0 : INFINITY;
    for (int l = 0; l < model->load_count; l++)
        add_load(model, &model->loads[l], rule, keys);
    /* Without a curve, a megalopolis may go from the start to the end. */
    for (int j = 0; j < model->size; j++)
        keys[j] = keys[j] < INFINITY ? keys[j] : 1;
    /* What must come first is as urgent as all that waits for it. */
    for (int j = model->size - 1; j >= 0; j--)
        for (int s = model->successors.first[j]; s < model->successors.first[j + 1]; s++)
            keys[j] = fmin(keys[j], keys[model->successors.items[s]]);
    for (int i = 0; i < model->size; i++)
        scratch[i] = (struct keyed){keys[order[i]], i};
    mlo_sort_keyed(scratch, (size_t)model->size);
    for (int i = 0; i < model->size; i++)
        scratch[i].index = order[scratch[i].index];
    for (int i = 0; i < model->size; i++)
        order[i] = scratch[i].index;
}
