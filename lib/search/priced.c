/* True prices for a trial, where callbacks add to the fixed costs or forbid steps.
 *
 * A change alters the list of every step between its first and last visit. The new joints are
 * priced first, since they alone rule out most trials. Callbacks are only asked about states that
 * a route can reach. */
#include "search/moves.h"

enum { CALL_WORK = 60, JOBS_TRIED = 16 };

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

/* Some jobs of one megalopolis. Those that share an entry or an exit share its price. */
struct choice {
    int count, entry_count, exit_count;
    int jobs[JOBS_TRIED], entries[JOBS_TRIED], exits[JOBS_TRIED];
    int entry_place[JOBS_TRIED], exit_place[JOBS_TRIED];
};

static int place_in(int *items, int *count, int item)
{
    int place = 0;
    while (place < *count && items[place] != item)
        place++;
    items[place] = item;
    *count = MAX(*count, place + 1);
    return place;
}

/* The current job comes first, and the others are spread over all that there are. */
static void pick_jobs(struct chain *chain, int j, struct choice *choice)
{
    const struct model *model = chain->terrain->model;
    int first = model->first_job[j];
    int count = model->first_job[j + 1] - first;
    choice->count = MIN(count, JOBS_TRIED);
    choice->entry_count = choice->exit_count = 0;
    int stride = count / choice->count;
    int at = chain->visits[j].job - first;
    int skip = random_below(&chain->random, count - stride * (choice->count - 1));
    for (int i = 0; i < choice->count; i++) {
        const struct job *job = &model->jobs[first + at];
        choice->jobs[i] = first + at;
        choice->entry_place[i] = place_in(choice->entries, &choice->entry_count, job->entry);
        choice->exit_place[i] = place_in(choice->exits, &choice->exit_count, job->exit);
        at = (at + (i == 0 ? 1 + skip : stride)) % count;
    }
}

/* The true prices of going on from each exit of visit j, but for what they all share. */
static void price_departures(struct chain *chain, int j, const struct choice *choice, double *costs)
{
    int entry = chain->visits[chain->visits[j].next].entry;
    if (entry == NOBODY) {
        for (int x = 0; x < choice->exit_count; x++)
            costs[x] = chain_move(chain, choice->exits[x], NOBODY);
        return;
    }
    pricer_remove(&chain->pricer, j);
    mlo_price_moves(&chain->pricer, choice->exits, choice->exit_count, &entry, 1, costs);
    pricer_add(&chain->pricer, j);
}

/* Gives the visit after the cursor the job that is truly cheapest, with the moves on both sides. */
static void choose_job(struct chain *chain, int j)
{
    struct choice choice;
    pick_jobs(chain, j, &choice);
    if (choice.count == 1)
        return;
    double arrivals[JOBS_TRIED], entries[JOBS_TRIED], jobs[JOBS_TRIED], departures[JOBS_TRIED];
    struct pricer *pricer = &chain->pricer;
    mlo_price_moves(pricer, &chain->visits[chain->cursor].exit, 1, choice.entries,
                    choice.entry_count, arrivals);
    mlo_price_entries(pricer, choice.entries, choice.entry_count, entries);
    mlo_price_jobs(pricer, choice.jobs, choice.count, jobs);
    price_departures(chain, j, &choice, departures);
    chain->work += (int64_t)CALL_WORK * (choice.count + choice.entry_count + choice.exit_count) / 2;
    double penalty = chain->terrain->penalty;
    double least = INFINITY;
    int best = 0;
    for (int i = 0; i < choice.count; i++) {
        int e = choice.entry_place[i];
        double price = MIN(arrivals[e] + entries[e] + jobs[i], penalty) +
                       MIN(departures[choice.exit_place[i]], penalty);
        best = price < least ? i : best;
        least = MIN(least, price);
    }
    if (best > 0)
        mlo_chain_set_job(chain, j, choice.jobs[best]);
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
