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

static void pass(struct searcher *searcher, int j)
{
    if (j < searcher->tables->size)
        pricer_remove(&searcher->pricing.pricer, j);
    searcher->pricing.done_hash ^= visit_hash(j);
    searcher->pricing.cursor = j;
    searcher->work += 4;
}

static void step_back(struct searcher *searcher, int previous)
{
    if (searcher->pricing.cursor < searcher->tables->size)
        pricer_add(&searcher->pricing.pricer, searcher->pricing.cursor);
    searcher->pricing.done_hash ^= visit_hash(searcher->pricing.cursor);
    searcher->pricing.cursor = previous;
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
    int64_t label = trial_original(searcher, j)->label;
    while (trial_original(searcher, searcher->pricing.cursor)->label > label)
        step_back(searcher, trial_original(searcher, searcher->pricing.cursor)->previous);
    while (searcher->pricing.cursor != j)
        pass(searcher, trial_original(searcher, searcher->pricing.cursor)->next);
}

static double true_step(struct searcher *searcher, int exit, int job)
{
    searcher->work += CALL_WORK;
    return mlo_price_step(&searcher->pricing.pricer, exit, job);
}

/* Brings the extra cost of the visit after the cursor up to date. */
static void reprice(struct searcher *searcher, int j)
{
    const struct search_tables *tables = searcher->tables;
    const struct visit *from = &searcher->chain.visits[searcher->pricing.cursor];
    int job = searcher->chain.visits[j].job;
    uint64_t state =
        searcher->pricing.done_hash ^ random_mix(~((uint64_t)from->exit << 32 | (uint64_t)job));
    if (j == tables->tail || state == searcher->chain.visits[j].state)
        return;
    double price = true_step(searcher, from->exit, job);
    double extra =
        price < INFINITY ? price - from->move_cost - tables->model->jobs[job].cost : INFINITY;
    extra = tables->model->has_surcharges || price == INFINITY ? MIN(extra, tables->penalty) : 0;
    struct visit *visit = trial_touch(searcher, j);
    searcher->trial.delta += extra - visit->list_cost;
    visit->list_cost = extra;
    visit->state = state;
}

void mlo_price_stretch(struct searcher *searcher)
{
    mlo_pricer_fill_list(&searcher->pricing.pricer);
    searcher->pricing.cursor = searcher->tables->head;
    searcher->pricing.done_hash = 0;
    seek(searcher, searcher->chain.left);
    while (searcher->pricing.cursor != searcher->chain.right && !searcher_poll(searcher)) {
        int j = searcher->chain.visits[searcher->pricing.cursor].next;
        reprice(searcher, j);
        pass(searcher, j);
    }
    rewind_to(searcher, searcher->chain.left);
    mlo_trial_keep(searcher);
}

/* Some jobs of one megalopolis. Those that share an entry or an exit share its price. */
struct job_choice {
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
static void pick_jobs(struct searcher *searcher, int j, struct job_choice *choice)
{
    const struct model *model = searcher->tables->model;
    int first = model->first_job[j];
    int count = model->first_job[j + 1] - first;
    choice->count = MIN(count, JOBS_TRIED);
    choice->entry_count = choice->exit_count = 0;
    int stride = count / choice->count;
    int at = searcher->chain.visits[j].job - first;
    int skip = random_below(&searcher->random, count - stride * (choice->count - 1));
    for (int i = 0; i < choice->count; i++) {
        const struct job *job = &model->jobs[first + at];
        choice->jobs[i] = first + at;
        choice->entry_place[i] = place_in(choice->entries, &choice->entry_count, job->entry);
        choice->exit_place[i] = place_in(choice->exits, &choice->exit_count, job->exit);
        at = (at + (i == 0 ? 1 + skip : stride)) % count;
    }
}

/* The true prices of going on from each exit of visit j, but for what they all share. */
static void price_departures(struct searcher *searcher, int j, const struct job_choice *choice,
                             double *costs)
{
    int entry = searcher->chain.visits[searcher->chain.visits[j].next].entry;
    if (entry == NOBODY) {
        for (int x = 0; x < choice->exit_count; x++)
            costs[x] = chain_move(&searcher->chain, choice->exits[x], NOBODY);
        return;
    }
    pricer_remove(&searcher->pricing.pricer, j);
    mlo_price_moves(&searcher->pricing.pricer, choice->exits, choice->exit_count, &entry, 1, costs);
    pricer_add(&searcher->pricing.pricer, j);
}

/* Gives the visit after the cursor the job that is truly cheapest, with the moves on both sides. */
static void choose_job(struct searcher *searcher, int j)
{
    struct job_choice choice;
    pick_jobs(searcher, j, &choice);
    if (choice.count == 1)
        return;
    double arrivals[JOBS_TRIED], entries[JOBS_TRIED], jobs[JOBS_TRIED], departures[JOBS_TRIED];
    struct pricer *pricer = &searcher->pricing.pricer;
    mlo_price_moves(pricer, &searcher->chain.visits[searcher->pricing.cursor].exit, 1,
                    choice.entries, choice.entry_count, arrivals);
    mlo_price_entries(pricer, choice.entries, choice.entry_count, entries);
    mlo_price_jobs(pricer, choice.jobs, choice.count, jobs);
    price_departures(searcher, j, &choice, departures);
    searcher->work +=
        (int64_t)CALL_WORK * (choice.count + choice.entry_count + choice.exit_count) / 2;
    double penalty = searcher->tables->penalty;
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
        mlo_trial_set_job(searcher, j, choice.jobs[best]);
}

static bool is_joint(const struct searcher *searcher, int j)
{
    int from = searcher->chain.visits[j].previous;
    return from != trial_original(searcher, j)->previous ||
           searcher->chain.visits[j].job != trial_original(searcher, j)->job ||
           searcher->chain.visits[from].exit != trial_original(searcher, from)->exit;
}

/* Prices the joints up to `last`, and returns the extra costs of the other steps. */
static double price_joints(struct searcher *searcher, int last)
{
    double others = 0;
    while (searcher->pricing.cursor != last && !searcher_poll(searcher)) {
        int j = searcher->chain.visits[searcher->pricing.cursor].next;
        if (j != last && is_marked(searcher, j))
            choose_job(searcher, j);
        if (is_joint(searcher, j))
            reprice(searcher, j);
        else
            others += searcher->chain.visits[j].list_cost;
        pass(searcher, j);
    }
    return others;
}

/* Extra costs are never negative, so the trial ends once losing `others` would not save it. */
static bool price_others(struct searcher *searcher, int last, double others)
{
    double before = searcher->trial.delta;
    while (searcher->pricing.cursor != last) {
        if (searcher->trial.delta - others >= searcher->trial.threshold || searcher_poll(searcher))
            return false;
        int j = searcher->chain.visits[searcher->pricing.cursor].next;
        others -= is_joint(searcher, j) ? 0 : searcher->chain.visits[j].list_cost;
        reprice(searcher, j);
        pass(searcher, j);
    }
    double gain = fabs(before - searcher->trial.delta);
    if (gain < searcher->tables->penalty / 2)
        searcher->pricing.list_gain += (gain - searcher->pricing.list_gain) / 64;
    return true;
}

bool mlo_price_trial(struct searcher *searcher)
{
    /* The first and last visits that the trial touched have kept their places. */
    const struct saved_visit *first = &searcher->trial.journal[1];
    const struct saved_visit *last = first;
    for (int i = 2; i <= searcher->trial.journal_count; i++) {
        const struct saved_visit *saved = &searcher->trial.journal[i];
        first = saved->visit.label < first->visit.label ? saved : first;
        last = saved->visit.label > last->visit.label ? saved : last;
    }
    mlo_clear_marks(searcher);
    for (int i = 0; i < searcher->trial.loose_count; i++)
        mark_visit(searcher, searcher->trial.loose[i]);
    seek(searcher, first->index);
    double others = price_joints(searcher, last->index);
    rewind_to(searcher, first->index);
    double hope = 0.5 * searcher->pricing.list_gain * random_excess(searcher);
    if (searcher->trial.delta >= searcher->trial.threshold + hope &&
        others < searcher->tables->penalty)
        return false;
    bool priced = price_others(searcher, last->index, others);
    rewind_to(searcher, first->index);
    return priced && !run_stopped(searcher->tables->run);
}
