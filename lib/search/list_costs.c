#include "search/list_costs.h"

#include "model/pricer.h"

enum {
    STEPS_COUNTED = 200, /* Enough to judge the terms, which may each have to be asked for. */
    WORK_PER_MOVE = 20,  /* What the pricer takes besides any callback. */
    FEW_NAMED = 8,       /* Terms are sparse if a step names no more than these, */
    NAMED_PART = 4,      /* and one in so many of all megalopolises. */
};

struct census {
    double named, curved; /* Megalopolises in all terms, and in those with a curve. */
};

static void count_terms(struct census *census, struct terms terms)
{
    for (int t = 0; t < terms.count; t++)
        for (int i = 0; i < terms.items[t].count; i++) {
            census->named += terms.items[t].amounts[i] != 0;
            census->curved += terms.items[t].amounts[i] != 0 && terms.items[t].curve.count;
        }
}

static enum pricing_kind kind_of_terms(struct pricer *pricer, const struct sequence *route)
{
    const struct model *model = pricer->model;
    struct census census = {0};
    int steps = 0;
    for (int i = 1; i < model->size && !run_stopped(pricer->run);
         i += 1 + model->size / STEPS_COUNTED, steps++) {
        int exit = model->jobs[route->jobs[i - 1]].exit;
        count_terms(&census, model_job_terms(model, route->jobs[i]));
        count_terms(&census,
                    mlo_pricer_move_terms(pricer, exit, model->jobs[route->jobs[i]].entry));
    }
    if (census.named <= steps * (FEW_NAMED + (double)model->size / NAMED_PART))
        return PRICE_SPARSE_TERMS;
    return census.curved < census.named / 2 ? PRICE_DENSE_TERMS : PRICE_BY_WALK;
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
        *kind = kind_of_terms(&pricer, route);
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}

double mlo_affordable_moves(const struct model *model, const struct run *run)
{
    struct slice tenth = mlo_slice_of(run, 0.1);
    /* The pricer counts each amount that comes on demand as one answer. */
    double answers =
        model->asks_move_terms ? 4 + (double)model->move_terms_bytes / sizeof(double) : 1;
    double each = WORK_PER_MOVE + (model->calls_user ? answers * model->answer_work : 0);
    return fmin(fmin(1e9 * tenth.seconds, tenth.work), 1e9) / each;
}
