/* Prices a trial by moving the pricer's list along it.
 *
 * The joints come first, since they alone rule out most trials. Callbacks are only asked about
 * states that a route can reach. */
#include "search/list_costs.h"
#include "search/moves.h"

static void pass(struct searcher *searcher, int j)
{
    struct pricing *pricing = &searcher->pricing;
    if (j < searcher->tables->size)
        pricer_remove(&pricing->pricer, j);
    pricing->done_hash ^= random_mix((uint64_t)j);
    pricing->cursor = j;
    searcher->work += 4;
}

static void step_back(struct searcher *searcher, int previous)
{
    struct pricing *pricing = &searcher->pricing;
    if (pricing->cursor < searcher->tables->size)
        pricer_add(&pricing->pricer, pricing->cursor);
    pricing->done_hash ^= random_mix((uint64_t)pricing->cursor);
    pricing->cursor = previous;
    searcher->work += 4;
}

static void rewind_to(struct searcher *searcher, int j)
{
    while (searcher->pricing.cursor != j)
        step_back(searcher, searcher->chain.visits[searcher->pricing.cursor].previous);
}

/* Moves the cursor along the route as it was before the trial. */
static void seek(struct searcher *searcher, int j)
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
    double price = mlo_price_step(pricer, from->exit, job);
    double cost = model->has_surcharges ? price - from->move_cost - model->jobs[job].cost : 0;
    if (price < INFINITY)
        cost = MIN(cost, tables->penalty);
    else if (model->has_load_curves)
        cost = fmax(mlo_curves_cost(tables, j, pricer->loads), tables->penalty);
    else
        cost = tables->penalty;
    trial_set_list_cost(searcher, j, cost)->state = state;
    searcher->work += tables->price_work;
}

void mlo_walk_stretch(struct searcher *searcher)
{
    struct pricing *pricing = &searcher->pricing;
    mlo_pricer_fill_list(&pricing->pricer);
    pricing->cursor = searcher->tables->head;
    pricing->done_hash = 0;
    seek(searcher, searcher->chain.left);
    while (pricing->cursor != searcher->chain.right && !searcher_poll(searcher)) {
        int j = after_cursor(searcher);
        reprice(searcher, j);
        pass(searcher, j);
    }
    rewind_to(searcher, searcher->chain.left);
}

/* They are the same for every step from j up to the next joint. Returns N if they are unknown. */
static int find_crossings(struct searcher *searcher, int j)
{
    const struct trial *trial = &searcher->trial;
    const struct visit *visits = searcher->chain.visits;
    int64_t old_label = trial_original(searcher, j)->label;
    if (may_have_leapt(searcher, j))
        return searcher->tables->size;
    int count = 0;
    for (int i = 1; i <= trial->journal_count; i++) {
        int k = trial->journal[i].index;
        bool remains = visits[k].label >= visits[j].label;
        searcher->pricing.crossings[count] = (struct crossing){k, remains ? 1 : -1};
        count += remains != (trial->journal[i].visit.label >= old_label);
    }
    searcher->work += 2 * (int64_t)trial->journal_count;
    return count;
}

/* What the crossings add to terms, or NaN unless each of those is a plain sum over all. */
static double crossed_sum(struct terms terms, const struct crossing *crossings, int count)
{
    double change = 0;
    for (const struct term *term = terms.items; terms.count-- > 0; term++) {
        if (term->count == 0)
            continue;
        if (term->members || term->curve.count)
            return NAN;
        double sum = 0;
        for (int i = 0; i < count; i++)
            sum += crossings[i].sign * term->amounts[crossings[i].j];
        change += term->once_done ? -sum : sum;
    }
    return change;
}

/* As reprice(), for a step that is no joint, from the amounts of the crossings alone. */
static bool reprice_crossed(struct searcher *searcher, int j, int count)
{
    const struct search_tables *tables = searcher->tables;
    struct pricing *pricing = &searcher->pricing;
    const struct visit *visit = &searcher->chain.visits[j];
    if (j == tables->tail || count == 0)
        return true;
    /* A crossing takes as long as two or three amounts of a whole sum. */
    if (3 * count > tables->size || visit->list_cost >= tables->penalty || tables->model->has_rules)
        return false;
    int exit = searcher->chain.visits[pricing->cursor].exit;
    double cost = visit->list_cost + crossed_sum(model_job_terms(tables->model, visit->job),
                                                 pricing->crossings, count);
    cost += crossed_sum(mlo_pricer_move_terms(&pricing->pricer, exit, visit->entry),
                        pricing->crossings, count);
    if (!(cost < tables->penalty))
        return false;
    trial_set_list_cost(searcher, j, cost)->state = state_of(searcher, j);
    searcher->work += 25 + 2 * (int64_t)count;
    return true;
}

/* The most that the step into j can get cheaper by. */
static double reducible(const struct searcher *searcher, int j)
{
    const struct visit *visits = searcher->chain.visits;
    return visits[j].list_cost +
           (searcher->tables->stand_ins ? visits[visits[j].previous].move_cost : 0);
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
    int crossings = -1;
    while (pricing->cursor != last) {
        if (searcher->trial.delta - others >= limit || searcher_poll(searcher))
            return false;
        int j = after_cursor(searcher);
        if (is_joint(searcher, j)) {
            crossings = -1;
        } else {
            others -= reducible(searcher, j);
            if (pricing->crossings && crossings < 0)
                crossings = find_crossings(searcher, j);
            if (!pricing->crossings || !reprice_crossed(searcher, j, crossings))
                reprice(searcher, j);
        }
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
    return 1.5 * searcher->pricing.choice_gain * random_unit(&searcher->random);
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
    double hope = 0.5 * searcher->pricing.list_gain * random_excess(searcher);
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
    seek(searcher, span.first);
    bool priced = price_from_cursor(searcher, span, choosing);
    rewind_to(searcher, span.first);
    return priced && !run_stopped(searcher->tables->run);
}
