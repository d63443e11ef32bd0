#include "bound/terms/terms.h"

#include <float.h>
#include <string.h>

enum {
    LARGEST_SIZE = 400, /* The search for triples grows with its cube. */
    FIRST_STEPS = 400   /* By then the ascent has made most of its gain. */
};
#define MOST_BYTES 7e8 /* Filling more takes longer than most solves. */

static bool suits(const struct model *model)
{
    return (model->has_move_terms || model->has_job_terms) && model->size <= LARGEST_SIZE &&
           mlo_flows_bytes(model) <= MOST_BYTES;
}

/* A line is far below a jump, so the walks on the fixed costs mostly do better there. */
static bool waits(const struct model *model)
{
    const struct term_table *tables[] = {&model->job_terms, &model->move_terms};
    int64_t balance = 0;
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        for (int t = 0; t < tables[i]->count; t++)
            if (tables[i]->terms[t].count > 0 || tables[i]->terms[t].load >= 0)
                balance += tables[i]->terms[t].curve.count > 0 ? 1 : -1;
    return balance >= 0;
}

static double first_work(const struct model *model)
{
    double arcs = (double)model->exit_count * model->entry_count + model->job_count;
    double nodes = model->exit_count + model->entry_count;
    /* A pricer counts each amount that comes on demand as an answer. */
    double answers = model->asks_move_terms ? (double)model->move_terms_bytes / sizeof(double) : 0;
    double asking = answers * model->answer_work;
    return arcs * (asking + 10 * (model->size + 20)) +
           FIRST_STEPS * (arcs + 20 * nodes * (10 + model->size / 4.0));
}

static megalo_error begin(struct bound *bound)
{
    struct terms_bound *terms = (struct terms_bound *)bound;
    bound->network = &terms->network;
    megalo_error error =
        mlo_network_build(&terms->network, bound->model, bound->run, bound->best->cost);
    if (error || !terms->network.possible || run_stopped(bound->run))
        return error;
    error = mlo_flows_build(&terms->flows, &terms->network, bound->best->cost);
    if (error || run_stopped(bound->run))
        return error;
    mlo_ascent_init(&terms->ascent, &terms->flows, bound->run);
    return terms->flows.arena.failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}

static void release(struct bound *bound)
{
    struct terms_bound *terms = (struct terms_bound *)bound;
    mlo_arena_release(&terms->flows.arena);
    mlo_arena_release(&terms->network.arena);
}

static megalo_error tighten(struct bound *bound, const struct slice *slice)
{
    struct terms_bound *terms = (struct terms_bound *)bound;
    double ceiling = bound->best->cost / terms->flows.unit;
    /* The first steps make the bound worse, and to stop among them would lose it its turns. So it
     * overruns its share if they promise to end within half of the budget. */
    struct slice half = mlo_slice_of(bound->run, 0.5);
    bool overruns = terms->ascent.steps < FIRST_STEPS;
    while ((overruns || mlo_slice_used(bound->run, slice) < bound->share) &&
           !mlo_run_checkpoint(bound->run, 0)) {
        double before = mlo_slice_used(bound->run, &half);
        mlo_ascent_step(&terms->ascent, ceiling);
        double used = mlo_slice_used(bound->run, &half), left = FIRST_STEPS - terms->ascent.steps;
        overruns = left > 0 && used + left * (used - before) < 1;
    }
    return MEGALO_OK;
}

static double margin(const struct bound *bound, double value)
{
    const struct terms_bound *terms = (const struct terms_bound *)bound;
    double own = value < INFINITY ? 4 * DBL_EPSILON * (terms->flows.size + 4) * fabs(value) : 0;
    return terms->floors.margin * terms->flows.unit + own;
}

static megalo_error open_bound(struct bound *bound)
{
    struct terms_bound *terms = (struct terms_bound *)bound;
    struct flows *flows = &terms->flows;
    struct floors *floors = &terms->floors;
    megalo_error error = mlo_floors_find(floors, flows, &terms->ascent.order, bound->run);
    if (error || run_stopped(bound->run))
        return error;
    bound->root = floors->root * flows->unit;
    if (floors->root == INFINITY)
        return MEGALO_OK; /* A group is empty, so no route is better. */
    double cutoff = mlo_bound_needed(bound->best) + margin(bound, bound->best->cost);
    /* The cheapest arc of each group stays, even if the root alone has proved all there is. */
    double gap = fmax(cutoff / flows->unit - floors->root, 0) + floors->margin + 1e-12;
    error = mlo_floors_index(floors, flows, gap);
    memset(terms->ascent.wakes, 0, (size_t)flows_arc_count(flows) * sizeof(int));
    if (!error)
        error = mlo_rise_table_build(&terms->rises, floors,
                                     gap < INFINITY ? gap : fabs(floors->root) + flows->size);
    (void)mlo_run_checkpoint(bound->run, (int64_t)flows_arc_count(flows) * (300 + flows->size) +
                                             4 * (int64_t)terms->rises.cells * flows->size);
    return error;
}

static void close_bound(struct bound *bound)
{
    mlo_arena_release(&((struct terms_bound *)bound)->floors.arena);
}

static struct position start_at(struct bound *bound, int start, const uint64_t *list)
{
    (void)start;
    (void)list;
    return (struct position){.credited = ((struct terms_bound *)bound)->floors.credit};
}

const struct bound_kind mlo_terms_bound = {.size = sizeof(struct terms_bound),
                                           .suits = suits,
                                           .first_work = first_work,
                                           .waits = waits,
                                           .begin = begin,
                                           .release = release,
                                           .tighten = tighten,
                                           .open = open_bound,
                                           .close = close_bound,
                                           .margin = margin,
                                           .begin_pass = mlo_terms_begin_pass,
                                           .start = start_at,
                                           .expand = mlo_terms_expand};
