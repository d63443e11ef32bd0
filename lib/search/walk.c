/* Prices a trial by moving the pricer's list along it.
 *
 * The joints come first, since they alone rule out most trials. Callbacks are only asked about
 * states that a route can reach. */
#include "search/curves.h"
#include "search/moves.h"

/* A trial goes on while it is within a random multiple of what the next stage has lately saved: at
 * most the first for a choice of jobs, and on average the second for the steps but joints. Larger
 * hopes spend most of the work on trials that fail. */
#define CHOICE_HOPE 1.5
#define LIST_HOPE 0.5

static void pass(struct searcher *searcher, int j)
{
    struct pricing *pricing = &searcher->pricing;
    if (j < searcher->tables->size)
        pricing_set_remains(pricing, j, false);
    pricing->done_hash ^= random_mix((uint64_t)j);
    pricing->cursor = j;
    searcher->work += 4;
}

static void step_back(struct searcher *searcher, int previous)
{
    struct pricing *pricing = &searcher->pricing;
    if (pricing->cursor < searcher->tables->size)
        pricing_set_remains(pricing, pricing->cursor, true);
    pricing->done_hash ^= random_mix((uint64_t)pricing->cursor);
    pricing->cursor = previous;
    searcher->work += 4;
}

static void rewind_to(struct searcher *searcher, int j)
{
    while (searcher->pricing.cursor != j)
        step_back(searcher, searcher->chain.visits[searcher->pricing.cursor].previous);
}

void mlo_walk_to(struct searcher *searcher, int j)
{
    const int *cursor = &searcher->pricing.cursor;
    int64_t label = trial_original(searcher, j)->label;
    while (trial_original(searcher, *cursor)->label > label)
        step_back(searcher, trial_original(searcher, *cursor)->previous);
    while (*cursor != j)
        pass(searcher, trial_original(searcher, *cursor)->next);
}

static int after_cursor(const struct searcher *searcher)
{
    return searcher->chain.visits[searcher->pricing.cursor].next;
}

static uint64_t state_of(const struct searcher *searcher, int j)
{
    const struct visit *visits = searcher->chain.visits;
    uint64_t step = (uint64_t)visits[searcher->pricing.cursor].exit << 32 | (uint64_t)visits[j].job;
    return searcher->pricing.done_hash ^ random_mix(~step);
}

static double true_step(struct pricing *pricing, int exit, int job)
{
    struct pricer *pricer = &pricing->pricer;
    if (!pricing->rows.heads)
        return mlo_price_step(pricer, exit, job);
    int entry = pricer->model->jobs[job].entry;
    if (pricer->model->has_rules && !model_entry_open(pricer->model, entry, pricer->list))
        return INFINITY;
    return mlo_row_move(&pricing->rows, pricer, exit, entry) +
           mlo_row_job(&pricing->rows, pricer, job);
}

/* Brings the list's cost up to date for the visit after the cursor. */
static void reprice(struct searcher *searcher, int j)
{
    const struct search_tables *tables = searcher->tables;
    const struct model *model = tables->model;
    struct pricer *pricer = &searcher->pricing.pricer;
    const struct visit *from = &searcher->chain.visits[searcher->pricing.cursor];
    uint64_t state = state_of(searcher, j);
    if (j == tables->tail || state == searcher->chain.visits[j].state)
        return;
    int job = searcher->chain.visits[j].job;
    double price = true_step(&searcher->pricing, from->exit, job);
    double cost = model->has_surcharges ? price - from->move_cost - job_basis(tables, job) : 0;
    if (price < INFINITY)
        cost = MIN(cost, tables->penalty);
    else if (model->has_load_curves)
        cost = fmax(curves_cost(tables, j, pricer->loads), tables->penalty);
    else
        cost = tables->penalty;
    trial_set_list_cost(searcher, j, cost)->state = state;
    searcher->work += tables->price_work;
}

void mlo_walk_stretch(struct searcher *searcher)
{
    struct pricing *pricing = &searcher->pricing;
    for (int j = 0; j < searcher->tables->size; j++)
        pricing_set_remains(pricing, j, true);
    pricing->cursor = searcher->tables->head;
    pricing->done_hash = 0;
    mlo_walk_to(searcher, searcher->chain.left);
    while (pricing->cursor != searcher->chain.right && !searcher_poll(searcher)) {
        int j = after_cursor(searcher);
        reprice(searcher, j);
        pass(searcher, j);
    }
    rewind_to(searcher, searcher->chain.left);
}

/* The most that the step into j can get cheaper by. */
static double reducible(const struct searcher *searcher, int j)
{
    const struct visit *visits = searcher->chain.visits;
    const struct search_tables *tables = searcher->tables;
    if (!tables->stand_ins || j == tables->tail)
        return visits[j].list_cost;
    return visits[j].list_cost + visits[visits[j].previous].move_cost +
           tables->job_stand_ins[visits[j].job];
}

/* Returns what the other steps up to `last` could save. */
static double price_joints(struct searcher *searcher, int last)
{
    double others = 0;
    while (searcher->pricing.cursor != last && !searcher_poll(searcher)) {
        int j = after_cursor(searcher);
        if (is_joint(searcher, j))
            reprice(searcher, j);
        else
            others += reducible(searcher, j);
        pass(searcher, j);
    }
    return others;
}

/* Gives up once saving all of `others` would not bring the trial below the limit. */
static bool price_others(struct searcher *searcher, int last, double others, double limit)
{
    struct pricing *pricing = &searcher->pricing;
    double before = searcher->trial.delta;

    while (pricing->cursor != last) {
        if (searcher->trial.delta - others >= limit || searcher_poll(searcher))
            return false;
        int j = after_cursor(searcher);
        others -= is_joint(searcher, j) ? 0 : reducible(searcher, j);
        reprice(searcher, j);
        pass(searcher, j);
    }
    double gain = fabs(before - searcher->trial.delta);
    if (gain < searcher->tables->penalty / 2 && !searcher->sums.places)
        update_mean(&pricing->list_gain, gain);
    return true;
}

static void choose_jobs(struct searcher *searcher, int last)
{
    const struct trial *trial = &searcher->trial;
    double before = trial->delta;
    mlo_clear_marks(searcher);
    for (int i = 0; i < trial->loose_count; i++)
        mark_visit(searcher, trial->loose[i]);
    while (searcher->pricing.cursor != last && !searcher_poll(searcher)) {
        int j = after_cursor(searcher);
        if (j != last && is_marked(searcher, j))
            mlo_choose_job(searcher, j);
        reprice(searcher, j);
        pass(searcher, j);
    }
    if (before - trial->delta < searcher->tables->penalty / 2)
        update_mean(&searcher->pricing.choice_gain, MAX(before - trial->delta, 0));
}

/* How far above the threshold a trial is still worth a choice of jobs. */
static double choice_hope(struct searcher *searcher)
{
    if (random_below(&searcher->random, DOUBTED) == 0)
        return INFINITY;
    return CHOICE_HOPE * searcher->pricing.choice_gain * random_unit(&searcher->random);
}

/* The ends of the span may need other jobs too. */
static struct span widened(const struct searcher *searcher, struct span span)
{
    const struct chain *chain = &searcher->chain;
    span.first = span.first == chain->left ? span.first : chain->visits[span.first].previous;
    span.last = span.last == chain->right ? span.last : chain->visits[span.last].next;
    return span;
}

static bool price_from_cursor(struct searcher *searcher, struct span span, bool choosing)
{
    const struct trial *trial = &searcher->trial;
    double penalty = searcher->tables->penalty;
    double others = price_joints(searcher, span.last);
    rewind_to(searcher, span.first);
    double limit = trial->threshold + (choosing ? choice_hope(searcher) : 0);
    /* Another job is the likeliest cure for a forbidden joint. */
    if (choosing && trial->delta > penalty / 2 && random_below(&searcher->random, 2))
        limit = INFINITY;
    /* Where a scale has passed the trial, it has allowed for the other steps already. */
    double hope = LIST_HOPE * searcher->pricing.list_gain * random_excess(searcher);
    if (!searcher->sums.places && trial->delta >= limit + hope && others < penalty)
        return false;
    if (!price_others(searcher, span.last, others, limit))
        return false;
    if (choosing && trial->delta < limit) {
        rewind_to(searcher, span.first);
        choose_jobs(searcher, span.last);
    }
    return true;
}

bool mlo_walk_trial(struct searcher *searcher, struct span span)
{
    bool choosing = searcher->tables->has_choice && searcher->trial.loose_count > 0;
    span = choosing ? widened(searcher, span) : span;
    mlo_walk_to(searcher, span.first);
    bool priced = price_from_cursor(searcher, span, choosing);
    rewind_to(searcher, span.first);
    return priced && !run_stopped(searcher->tables->run);
}
