#include "bound/loads/steps.h"

static double curve_least(struct curve curve, struct load_range range, double slack)
{
    return range.low == range.high ? mlo_curve_at(curve, range.low, slack)
                                   : mlo_curve_least(curve, range.low, range.high, slack);
}

static double curve_most(struct curve curve, struct load_range range, double slack)
{
    double most = mlo_curve_at(curve, range.low, slack);
    if (range.low == range.high)
        return most;
    for (int k = 0; k < curve.count; k++)
        if (curve.knots[k].sum >= range.low - slack && curve.knots[k].sum <= range.high + slack)
            most = MAX(most, curve.knots[k].cost);
    return fmax(most, mlo_curve_at(curve, range.high, slack));
}

struct level_step mlo_level_step(const struct levels *levels, int level, int j)
{
    const struct model *model = levels->model;
    struct level_step step = {level, j, 1, level < levels->sizes[j] ? INFINITY : 0};
    for (int l = 0; l < model->load_count && step.curves < INFINITY; l++) {
        const struct load *load = &model->loads[l];
        struct load_range range = levels_range(levels, level, j, l);
        if (range.low > range.high)
            return (struct level_step){level, j, 1, INFINITY};
        step.scale += range.low > 0 ? load->rate * range.low : 0;
        if (load->curves && load->curves[j].count > 0)
            step.curves += curve_least(load->curves[j], range, load->slack);
    }
    return step;
}

static double tied_terms(const struct levels *levels, const struct level_step *step,
                         struct terms terms, bool most)
{
    double cost = 0;
    for (const struct term *term = terms.items; terms.count-- > 0; term++)
        if (term->load >= 0) {
            struct load_range range = levels_range(levels, step->level, step->owner, term->load);
            cost += (most ? curve_most : curve_least)(term->curve, range, term->slack);
        }
    return cost;
}

double mlo_step_least_after(const struct levels *levels, const struct level_step *step, double move,
                            int job)
{
    const struct model *model = levels->model;
    double cost = move * step->scale + (step->curves + model->jobs[job].cost);
    if (model->has_job_terms && cost < INFINITY)
        cost += tied_terms(levels, step, model_job_terms(model, job), false);
    return cost;
}

double mlo_step_least(const struct levels *levels, const struct level_step *step, int tail, int job)
{
    const struct model *model = levels->model;
    int entry = model->jobs[job].entry;
    double cost = mlo_step_least_after(levels, step, model_move(model, tail, entry), job);
    if (model->has_move_terms && cost < INFINITY)
        cost += tied_terms(levels, step, model_move_terms(model, tail, entry), false);
    return cost;
}

double mlo_step_most_after(const struct levels *levels, const struct level_step *step, double move,
                           int job)
{
    const struct model *model = levels->model;
    if (step->curves == INFINITY)
        return INFINITY;
    double scale = 1;
    double curves = 0;
    for (int l = 0; l < model->load_count; l++) {
        const struct load *load = &model->loads[l];
        struct load_range range = levels_range(levels, step->level, step->owner, l);
        scale += range.high > 0 ? load->rate * range.high : 0;
        if (load->curves && load->curves[step->owner].count > 0)
            curves += curve_most(load->curves[step->owner], range, load->slack);
    }
    return move * scale + (curves + model->jobs[job].cost) +
           tied_terms(levels, step, model_job_terms(model, job), true);
}

double mlo_route_least(const struct levels *levels, const struct incumbent *best, int omitted)
{
    const struct model *model = levels->model;
    double cost = 0;
    int exit = model_start_exit(model, best->start);
    int level = levels->top;
    if (omitted >= 0)
        level -= levels->sizes[model_job_owner(model, best->jobs[omitted])];
    for (int i = 0; i < model->size && best->cost < INFINITY; i++) {
        if (i == omitted)
            continue;
        struct level_step step =
            mlo_level_step(levels, level, model_job_owner(model, best->jobs[i]));
        cost += mlo_step_least(levels, &step, exit, best->jobs[i]);
        exit = model->jobs[best->jobs[i]].exit;
        level -= levels->sizes[step.owner];
    }
    return cost;
}
