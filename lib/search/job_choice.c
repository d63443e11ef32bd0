/* Chooses jobs by their true prices: that of one visit, or all as a shortest path. */
#include "search/searcher.h"

/* All the jobs between four entries and four exits. More would make one trial outweigh many. */
enum { JOBS_TRIED = 16 };

/* Some jobs of one megalopolis. Those that share an entry or an exit share its price. */
struct job_choice {
    int count, entry_count, exit_count;
    int jobs[JOBS_TRIED], entries[JOBS_TRIED], exits[JOBS_TRIED];
    int entry_index[JOBS_TRIED], exit_index[JOBS_TRIED];
};

static int index_in(int *items, int *count, int item)
{
    int index = 0;
    while (index < *count && items[index] != item)
        index++;
    items[index] = item;
    *count = MAX(*count, index + 1);
    return index;
}

static void add_job(struct job_choice *choice, const struct model *model, int job)
{
    int i = choice->count++;
    choice->jobs[i] = job;
    choice->entry_index[i] =
        index_in(choice->entries, &choice->entry_count, model->jobs[job].entry);
    choice->exit_index[i] = index_in(choice->exits, &choice->exit_count, model->jobs[job].exit);
}

/* Where only one neighbour is new, the other side of the job is likely to be right still. */
static void pick_one_side(struct searcher *searcher, int j, struct job_choice *choice)
{
    const struct model *model = searcher->tables->model;
    const struct visit *visit = &searcher->chain.visits[j];
    const struct visit *old = trial_original(searcher, j);
    bool keeps_entry = visit->previous == old->previous || visit->previous == old->next;
    bool keeps_exit = visit->next == old->next || visit->next == old->previous;
    if (keeps_entry == keeps_exit)
        return;
    for (int job = model->first_job[j]; job < model->first_job[j + 1]; job++)
        if (job != visit->job && choice->count < JOBS_TRIED &&
            (keeps_entry ? model->jobs[job].entry == visit->entry
                         : model->jobs[job].exit == visit->exit))
            add_job(choice, model, job);
    searcher->work += model->first_job[j + 1] - model->first_job[j];
}

/* Spread over all that there are. */
static void pick_any(struct searcher *searcher, int j, struct job_choice *choice)
{
    const struct model *model = searcher->tables->model;
    int first = model->first_job[j];
    int count = model->first_job[j + 1] - first;
    int wanted = MIN(count, JOBS_TRIED);
    int stride = count / wanted;
    int at = searcher->chain.visits[j].job - first + 1 +
             random_below(&searcher->random, count - stride * (wanted - 1));
    for (; choice->count < wanted; at += stride)
        add_job(choice, model, first + at % count);
}

/* One of the two counts is 1. */
static void price_moves(struct pricing *pricing, const int *exits, int exit_count,
                        const int *entries, int entry_count, double *costs)
{
    if (!pricing->rows.heads) {
        mlo_price_moves(&pricing->pricer, exits, exit_count, entries, entry_count, costs);
        return;
    }
    for (int x = 0; x < exit_count; x++)
        for (int e = 0; e < entry_count; e++)
            costs[x + e] = mlo_row_move(&pricing->rows, &pricing->pricer, exits[x], entries[e]);
}

static void price_jobs(struct pricing *pricing, const int *jobs, int count, double *costs)
{
    if (!pricing->rows.heads) {
        mlo_price_jobs(&pricing->pricer, jobs, count, costs);
        return;
    }
    for (int i = 0; i < count; i++)
        costs[i] = mlo_row_job(&pricing->rows, &pricing->pricer, jobs[i]);
}

/* The true prices of going on from each exit of visit j, but for what they all share. */
static void price_departures(struct searcher *searcher, int j, const struct job_choice *choice,
                             double *costs)
{
    const struct chain *chain = &searcher->chain;
    int entry = chain->visits[chain->visits[j].next].entry;
    if (entry == NOBODY) {
        for (int x = 0; x < choice->exit_count; x++)
            costs[x] = chain_move(chain, choice->exits[x], NOBODY);
        return;
    }
    pricing_set_remains(&searcher->pricing, j, false);
    price_moves(&searcher->pricing, choice->exits, choice->exit_count, &entry, 1, costs);
    pricing_set_remains(&searcher->pricing, j, true);
}

void mlo_choose_job(struct searcher *searcher, int j)
{
    const struct search_tables *tables = searcher->tables;
    const struct visit *visits = searcher->chain.visits;
    struct job_choice choice;
    choice.count = choice.entry_count = choice.exit_count = 0;
    add_job(&choice, tables->model, visits[j].job);
    pick_one_side(searcher, j, &choice);
    if (choice.count == 1)
        pick_any(searcher, j, &choice);
    if (choice.count == 1)
        return;
    double arrivals[JOBS_TRIED], entries[JOBS_TRIED], jobs[JOBS_TRIED], departures[JOBS_TRIED];
    struct pricing *pricing = &searcher->pricing;
    price_moves(pricing, &visits[pricing->cursor].exit, 1, choice.entries, choice.entry_count,
                arrivals);
    mlo_price_entries(&pricing->pricer, choice.entries, choice.entry_count, entries);
    price_jobs(pricing, choice.jobs, choice.count, jobs);
    price_departures(searcher, j, &choice, departures);
    searcher->work +=
        tables->price_work * (choice.count + choice.entry_count + choice.exit_count) / 2;
    double least = INFINITY;
    int best = 0;
    for (int i = 0; i < choice.count; i++) {
        int e = choice.entry_index[i];
        double price = MIN(arrivals[e] + entries[e] + jobs[i], tables->penalty) +
                       MIN(departures[choice.exit_index[i]], tables->penalty);
        best = price < least ? i : best;
        least = MIN(least, price);
    }
    if (best > 0)
        mlo_trial_set_job(searcher, j, choice.jobs[best]);
}

/* Finds the cheapest ways to the exits of visit j from the exits `first` to `end - 1`. */
static void arrive_by_rows(struct searcher *searcher, int first, int end, int j)
{
    const struct search_tables *tables = searcher->tables;
    const struct model *model = tables->model;
    struct pricing *pricing = &searcher->pricing;
    struct arrival *arrivals = searcher->arrivals;
    for (int x = model->first_exit[j]; x < model->first_exit[j + 1]; x++)
        arrivals[x] = (struct arrival){INFINITY, model->first_job[j], first};
    for (int e = model->first_entry[j]; e < model->first_entry[j + 1] && !searcher_poll(searcher);
         e++) {
        struct arrival best = {INFINITY, NOBODY, first};
        for (int x = first; x < end; x++) {
            double move = mlo_row_move(&pricing->rows, &pricing->pricer, x, e);
            double cost = arrivals[x].cost + MIN(move, tables->penalty);
            best = cost < best.cost ? (struct arrival){cost, NOBODY, x} : best;
        }
        if (model->has_rules && !model_entry_open(model, e, pricing->pricer.list))
            best.cost += tables->penalty;
        const int *jobs = &model->entry_first_job[e];
        for (int job = jobs[0]; job < jobs[1]; job++) {
            double price = mlo_row_job(&pricing->rows, &pricing->pricer, job);
            struct arrival way = {best.cost + MIN(price, tables->penalty), job, best.from};
            if (way.cost < arrivals[model->jobs[job].exit].cost)
                arrivals[model->jobs[job].exit] = way;
        }
        searcher->work += tables->price_work * (end - first + jobs[1] - jobs[0]) / 2;
    }
}

void mlo_choose_all_jobs(struct searcher *searcher)
{
    const struct model *model = searcher->tables->model;
    const struct chain *chain = &searcher->chain;
    const struct visit *visits = chain->visits;
    int first = visits[chain->left].exit, end = first + 1;
    searcher->arrivals[first].cost = 0;
    mlo_walk_to(searcher, chain->left);
    for (int j = visits[chain->left].next; j != chain->right; j = visits[j].next) {
        arrive_by_rows(searcher, first, end, j);
        first = model->first_exit[j];
        end = model->first_exit[j + 1];
        mlo_walk_to(searcher, j);
    }
    int entry = visits[chain->right].entry, exit = first;
    double least = INFINITY;
    for (int x = first; x < end; x++) {
        struct pricing *pricing = &searcher->pricing;
        double cost = searcher->arrivals[x].cost +
                      (entry == NOBODY ? chain_move(chain, x, entry)
                                       : mlo_row_move(&pricing->rows, &pricing->pricer, x, entry));
        exit = cost < least ? x : exit;
        least = MIN(least, cost);
    }
    mlo_walk_to(searcher, chain->left);
    for (int j = visits[chain->right].previous; j != chain->left; j = visits[j].previous) {
        struct arrival way = searcher->arrivals[exit];
        if (way.job != visits[j].job)
            mlo_trial_set_job(searcher, j, way.job);
        exit = way.from;
    }
}
