#include "search/curves.h"
#include "search/moves.h"

/* One trial in so many gets a true price whatever its estimate. Each takes as long as dozens. */
enum { UNFILTERED_EVERY = 512 };

/* Where prices fall as the list shrinks but no scale fits, the start of a route is this part hotter
 * than its middle, and its end as much colder. */
#define HEAT_SLOPE 0.7

void mlo_pricing_init(struct pricing *pricing, const struct search_tables *tables, int worker,
                      struct arena *arena)
{
    mlo_pricer_init(&pricing->pricer, tables->model, tables->run, worker, arena);
    if (tables->pricing == PRICE_DENSE_TERMS)
        mlo_term_rows_init(&pricing->rows, tables, &pricing->pricer, arena);
    else
        mlo_pricer_keep_terms(&pricing->pricer, arena);
    if (tables->pricing == PRICE_SPARSE_TERMS)
        mlo_watches_init(&pricing->watches, tables->size, arena);
}

struct span mlo_trial_span(const struct searcher *searcher)
{
    const struct trial *trial = &searcher->trial;
    const struct saved_visit *first = &trial->journal[1];
    const struct saved_visit *last = first;
    for (int i = 2; i <= trial->journal_count; i++) {
        const struct saved_visit *saved = &trial->journal[i];
        first = saved->visit.label < first->visit.label ? saved : first;
        last = saved->visit.label > last->visit.label ? saved : last;
    }
    return (struct span){first->index, last->index};
}

/* Needs no list, as the running sums know the loads at the first visit. */
static void price_loads(struct searcher *searcher, struct span span)
{
    const struct search_tables *tables = searcher->tables;
    const struct model *model = tables->model;
    const struct running_sums *sums = &searcher->sums;
    const struct visit *visits = searcher->chain.visits;
    double *loads = sums->running;
    memcpy(loads, loads_into(sums, tables, sums->place_of[span.first] + 1),
           (size_t)model->load_count * sizeof *loads);
    for (int from = span.first; from != span.last && visits[from].next != tables->tail;) {
        int j = visits[from].next;
        double scale = move_scale(model->loads, model->load_count, loads);
        double cost = MIN(visits[from].move_cost * (scale - 1), tables->penalty);
        if (model->has_load_curves)
            cost += curves_cost(tables, j, loads);
        trial_set_list_cost(searcher, j, cost);
        pass_loads(model, j, loads, loads);
        searcher->work += model->has_load_curves ? 16 : 8;
        from = j;
    }
}

void mlo_price_stretch(struct searcher *searcher)
{
    if (searcher->sums.places)
        mlo_sums_fill(searcher);
    if (searcher->tables->pricing == PRICE_LOADS)
        price_loads(searcher, (struct span){searcher->chain.left, searcher->chain.right});
    else if (searcher->tables->pricing == PRICE_SPARSE_TERMS)
        mlo_watch_stretch(searcher);
    else
        mlo_walk_stretch(searcher);
    mlo_trial_close(searcher);
}

/* What the list has made up for in a trial that succeeds, in fixed costs. */
static void note_list_gain(struct searcher *searcher, double fixed_excess)
{
    if (searcher->trial.delta < searcher->trial.threshold &&
        fixed_excess < searcher->tables->penalty / 2)
        update_mean(&searcher->pricing.list_gain, MAX(fixed_excess, 0));
}

void mlo_set_limits(struct searcher *searcher, int seed)
{
    const struct search_tables *tables = searcher->tables;
    const struct visit *visits = searcher->chain.visits;
    const struct running_sums *sums = &searcher->sums;
    struct trial *trial = &searcher->trial;
    if (tables->pricing == PRICE_SPARSE_TERMS)
        trial->fixed_threshold += visits[seed].list_cost + visits[visits[seed].next].list_cost;
    if (tables->stand_ins && !sums->places) {
        double done = (double)visits[seed].label / (double)LABEL_GAP / tables->size;
        trial->fixed_threshold = trial->threshold *= 1 + HEAT_SLOPE * (1 - 2 * done);
    }
    if (!sums->places)
        return;
    double scale = fmax(sums->places[sums->place_of[seed]].scale, 1);
    /* Moves under a large scale set first. Evening that out keeps all of the route in play. */
    trial->threshold *= scale / tables->scale.mean;
    trial->fixed_threshold = trial->threshold / scale;
    double hope = sums->error + searcher->pricing.choice_gain + searcher->refit_gain * scale;
    trial->estimate_limit = trial->threshold + 2 * hope * random_unit(&searcher->random);
    if (tables->pricing == PRICE_LOADS)
        return;
    /* Estimates know nothing of what callbacks forbid, nor of errors that were not yet seen. */
    if (random_below(&searcher->random,
                     searcher->chain.cost >= tables->penalty ? 2 : UNFILTERED_EVERY) == 0)
        trial->estimate_limit = INFINITY;
}

bool mlo_price_trial(struct searcher *searcher)
{
    const struct search_tables *tables = searcher->tables;
    struct running_sums *sums = &searcher->sums;
    struct trial *trial = &searcher->trial;
    if (tables->pricing == PRICE_SPARSE_TERMS)
        return mlo_price_watched(searcher);
    struct span span = mlo_trial_span(searcher);
    if (!sums->places)
        return mlo_walk_trial(searcher, span);
    bool exact = tables->pricing == PRICE_LOADS;
    double limit = exact ? trial->threshold : trial->estimate_limit;
    if (isnan(trial->estimate))
        trial->estimate = mlo_estimate_trial(searcher, sums->place_of[span.first],
                                             sums->place_of[span.last], limit);
    if (trial->estimate >= limit)
        return false;
    double estimate = trial->estimate;
    double fixed_excess = trial->delta - trial->fixed_threshold;
    if (exact)
        price_loads(searcher, span);
    else if (!mlo_walk_trial(searcher, span))
        return false;
    else if (fabs(estimate - trial->delta) < tables->penalty / 2)
        update_mean(&sums->error, fabs(estimate - trial->delta));
    note_list_gain(searcher, fixed_excess);
    return true;
}

void mlo_pricing_keep(struct searcher *searcher)
{
    if (searcher->tables->pricing == PRICE_SPARSE_TERMS) {
        mlo_watch_joints(searcher);
    } else if (searcher->sums.places) {
        struct span span = mlo_trial_span(searcher);
        const int *place_of = searcher->sums.place_of;
        mlo_sums_update(searcher, place_of[span.first], place_of[span.last]);
    }
}
