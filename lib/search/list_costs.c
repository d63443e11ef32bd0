#include "search/list_costs.h"

#include "model/pricer.h"

enum {
    STEPS_COUNTED = 200, /* Enough to judge the terms, which may each have to be asked for. */
    FEW_NAMED = 8,       /* Terms are sparse if a step names no more than these, */
    NAMED_PART = 4,      /* and one in so many of all megalopolises. */
};

static int named_by(struct terms terms)
{
    int named = 0;
    for (int t = 0; t < terms.count; t++)
        for (int i = 0; i < terms.items[t].count; i++)
            named += terms.items[t].amounts[i] != 0;
    return named;
}

static bool are_sparse(struct pricer *pricer, const struct sequence *route)
{
    const struct model *model = pricer->model;
    double named = 0;
    int steps = 0;
    for (int i = 1; i < model->size && !run_stopped(pricer->run);
         i += 1 + model->size / STEPS_COUNTED, steps++) {
        int exit = model->jobs[route->jobs[i - 1]].exit;
        named += named_by(model_job_terms(model, route->jobs[i]));
        named += named_by(mlo_pricer_move_terms(pricer, exit, model->jobs[route->jobs[i]].entry));
    }
    return named <= steps * (FEW_NAMED + (double)model->size / NAMED_PART);
}

megalo_error mlo_choose_pricing(const struct model *model, struct run *run,
                                const struct sequence *route, enum pricing_kind *kind)
{
    bool has_terms = model->has_job_terms || model->has_move_terms;
    bool opaque = model->asks_move_surcharge || model->asks_job_surcharge || model->asks_constraint;
    *kind = !model->depends_on_list ? PRICE_FIXED
            : opaque || has_terms   ? PRICE_BY_WALK
                                    : PRICE_LOADS;
    if (opaque || !has_terms || model->load_count > 0)
        return MEGALO_OK;
    struct arena arena = arena_on(run->memory);
    struct pricer pricer;
    mlo_pricer_init(&pricer, model, run, 0, &arena);
    bool failed = arena.failed;
    if (!failed)
        *kind = are_sparse(&pricer, route) ? PRICE_SPARSE_TERMS : PRICE_DENSE_TERMS;
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}

/* From 0 to 1, as a part of all that the load can vary by. */
static double miss(const struct search_tables *tables, int l, struct curve curve, double sum)
{
    double least = INFINITY;
    for (int k = 0; k < curve.count; k++)
        if (curve.knots[k].cost < INFINITY)
            least = MIN(least, fabs(curve.knots[k].sum - sum));
    return least < tables->scale.spans[l] ? least / tables->scale.spans[l] : 1;
}

double mlo_curves_cost(const struct search_tables *tables, int j, const double *loads)
{
    const struct model *model = tables->model;
    double cost = 0;
    for (int l = 0; l < model->load_count; l++) {
        double paid = load_curve_at(&model->loads[l], j, loads[l]);
        if (paid < INFINITY)
            cost += MIN(paid, tables->penalty);
        else
            cost += tables->penalty *
                    (1 + model->size * miss(tables, l, model->loads[l].curves[j], loads[l]));
    }
    return cost;
}
