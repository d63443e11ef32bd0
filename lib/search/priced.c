/* True prices for a trial, where callbacks add to the fixed costs or forbid steps.
 *
 * A change alters the list of every step between its first and last visit. The new joints are
 * priced first, since they alone rule out most trials. Callbacks are only asked about states that
 * a route can reach. */
#include "search/moves.h"

enum { CALL_WORK = 60, JOBS_TRIED = 4 };

static uint64_t visit_hash(int j)
{
    return random_mix((uint64_t)j);
}

static void pass(struct chain *chain, int j)
{
    if (j < chain->terrain->size)
        pricer_remove(&chain->pricer, j);
    chain->done_hash ^= visit_hash(j);
    chain->cursor = j;
    chain->work += 4;
}

static void step_back(struct chain *chain, int previous)
{
    if (chain->cursor < chain->terrain->size)
        pricer_add(&chain->pricer, chain->cursor);
    chain->done_hash ^= visit_hash(chain->cursor);
    chain->cursor = previous;
    chain->work += 4;
}

static void rewind_to(struct chain *chain, int j)
{
    while (chain->cursor != j)
        step_back(chain, chain->visits[chain->cursor].previous);
}

/* Moves the cursor along the route as it was before the trial. */
static void seek(struct chain *chain, int j)
{
    int64_t rank = chain_original(chain, j)->rank;
    while (chain_original(chain, chain->cursor)->rank > rank)
        step_back(chain, chain_original(chain, chain->cursor)->previous);
    while (chain->cursor != j)
        pass(chain, chain_original(chain, chain->cursor)->next);
}

static double true_step(struct chain *chain, int exit, int job)
{
    chain->work += CALL_WORK;
    return mlo_price_step(&chain->pricer, exit, job);
}

/* Brings the extra cost of the visit after the cursor up to date. */
static void reprice(struct chain *chain, int j)
{
    const struct terrain *terrain = chain->terrain;
    const struct visit *from = &chain->visits[chain->cursor];
    int job = chain->visits[j].job;
    uint64_t state = chain->done_hash ^ random_mix(~((uint64_t)from->exit << 32 | (uint64_t)job));
    if (j == terrain->tail || state == chain->visits[j].state)
        return;
    double price = true_step(chain, from->exit, job);
    double extra =
        price < INFINITY ? price - from->move - terrain->model->jobs[job].cost : INFINITY;
    extra = terrain->model->has_surcharges || price == INFINITY ? MIN(extra, terrain->penalty) : 0;
    struct visit *visit = chain_touch(chain, j);
    chain->delta += extra - visit->extra;
    visit->extra = extra;
    visit->state = state;
}

void mlo_price_stretch(struct chain *chain)
{
    mlo_pricer_fill_list(&chain->pricer);
    chain->cursor = chain->terrain->head;
    chain->done_hash = 0;
    seek(chain, chain->left);
    while (chain->cursor != chain->right && !chain_poll(chain)) {
        int j = chain->visits[chain->cursor].next;
        reprice(chain, j);
        pass(chain, j);
    }
    rewind_to(chain, chain->left);
    mlo_chain_keep(chain);
}

/* The true price of a job for the visit after the cursor, with the step that follows it. */
static double price_with_next(struct chain *chain, int j, int job)
{
    const struct terrain *terrain = chain->terrain;
    int exit = terrain->model->jobs[job].exit;
    int next = chain->visits[j].next;
    double in = true_step(chain, chain->visits[chain->cursor].exit, job);
    pricer_remove(&chain->pricer, j);
    double out = next == terrain->tail ? chain_move(chain, exit, NOBODY)
                                       : true_step(chain, exit, chain->visits[next].job);
    pricer_add(&chain->pricer, j);
    return MIN(in, terrain->penalty) + MIN(out, terrain->penalty);
}

static void choose_job(struct chain *chain, int j)
{
    const struct model *model = chain->terrain->model;
    int first = model->first_job[j];
    int count = model->first_job[j + 1] - first;
    if (count == 1)
        return;
    int current = chain->visits[j].job;
    int best = current;
    double least = price_with_next(chain, j, current);
    int offset = random_below(&chain->random, count);
    int tries = MIN(count, JOBS_TRIED);
    for (int i = 0; i < tries && !run_stopped(chain->terrain->run); i++) {
        int job = first + (offset + i * (count / tries)) % count;
        double price = job == current ? least : price_with_next(chain, j, job);
        best = price < least ? job : best;
        least = MIN(least, price);
    }
    if (best != current)
        mlo_chain_set_job(chain, j, best);
}

static bool is_joint(const struct chain *chain, int j)
{
    int from = chain->visits[j].previous;
    return from != chain_original(chain, j)->previous ||
           chain->visits[j].job != chain_original(chain, j)->job ||
           chain->visits[from].exit != chain_original(chain, from)->exit;
}

/* Prices the joints up to `last`, and returns the extra costs of the other steps. */
static double price_joints(struct chain *chain, int last)
{
    double others = 0;
    while (chain->cursor != last && !chain_poll(chain)) {
        int j = chain->visits[chain->cursor].next;
        if (j != last && chain->marks[j] == chain->mark)
            choose_job(chain, j);
        if (is_joint(chain, j))
            reprice(chain, j);
        else
            others += chain->visits[j].extra;
        pass(chain, j);
    }
    return others;
}

/* Extra costs are never negative, so the trial ends once losing `others` would not save it. */
static bool price_others(struct chain *chain, int last, double others)
{
    double before = chain->delta;
    while (chain->cursor != last) {
        if (chain->delta - others >= chain->threshold || chain_poll(chain))
            return false;
        int j = chain->visits[chain->cursor].next;
        others -= is_joint(chain, j) ? 0 : chain->visits[j].extra;
        reprice(chain, j);
        pass(chain, j);
    }
    double gain = fabs(before - chain->delta);
    if (gain < chain->terrain->penalty / 2)
        chain->list_gain += (gain - chain->list_gain) / 64;
    return true;
}

bool mlo_price_trial(struct chain *chain)
{
    /* The first and last visits that the trial touched have kept their places. */
    const struct saved_visit *first = &chain->journal[1];
    const struct saved_visit *last = first;
    for (int i = 2; i <= chain->journal_count; i++) {
        const struct saved_visit *saved = &chain->journal[i];
        first = saved->visit.rank < first->visit.rank ? saved : first;
        last = saved->visit.rank > last->visit.rank ? saved : last;
    }
    mlo_chain_clear_marks(chain);
    for (int i = 0; i < chain->loose_count; i++)
        chain_mark(chain, chain->loose[i]);
    seek(chain, first->index);
    double others = price_joints(chain, last->index);
    rewind_to(chain, first->index);
    double hope = 0.5 * chain->list_gain * chain_random_excess(chain);
    if (chain->delta >= chain->threshold + hope && others < chain->terrain->penalty)
        return false;
    bool priced = price_others(chain, last->index, others);
    rewind_to(chain, first->index);
    return priced && !run_stopped(chain->terrain->run);
}
