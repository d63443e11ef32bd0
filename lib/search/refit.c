/* For a fixed order, the best jobs are a shortest path through the exits. */
#include "search/moves.h"

struct exits {
    int first, end;
};

static struct arrival cheapest_arrival(const struct searcher *searcher, struct exits from,
                                       int entry)
{
    struct arrival best = {INFINITY, NOBODY, from.first};
    for (int x = from.first; x < from.end; x++) {
        double cost = searcher->arrivals[x].cost + chain_move(&searcher->chain, x, entry);
        best.from = cost < best.cost ? x : best.from;
        best.cost = MIN(cost, best.cost);
    }
    return best;
}

/* Finds the paths to the exits of visit j from those of the visit before it. */
static bool advance(struct searcher *searcher, struct exits from, int j)
{
    const struct search_tables *tables = searcher->tables;
    const struct model *model = tables->model;
    for (int x = model->first_exit[j]; x < model->first_exit[j + 1]; x++)
        searcher->arrivals[x] = (struct arrival){INFINITY, model->first_job[j], from.first};
    for (int e = model->first_entry[j]; e < model->first_entry[j + 1]; e++) {
        struct arrival arrival = cheapest_arrival(searcher, from, e);
        if (model->has_rules && !mlo_entry_open_at(searcher, e, searcher->chain.visits[j].label))
            arrival.cost += tables->penalty;
        for (int job = model->entry_first_job[e]; job < model->entry_first_job[e + 1]; job++) {
            struct arrival *path = &searcher->arrivals[model->jobs[job].exit];
            double cost = arrival.cost + tables->job_costs[job];
            if (cost < path->cost)
                *path = (struct arrival){cost, job, arrival.from};
        }
        searcher->work += 8 + 2 * (int64_t)(from.end - from.first);
        if (e % 64 == 0 && searcher_poll(searcher))
            return false;
    }
    return true;
}

/* Chooses the jobs strictly between two visits. */
static void refit(struct searcher *searcher, int before, int after)
{
    const struct model *model = searcher->tables->model;
    const struct visit *visits = searcher->chain.visits;
    struct exits from = {visits[before].exit, visits[before].exit + 1};
    searcher->arrivals[from.first].cost = 0;
    for (int j = visits[before].next; j != after; j = visits[j].next) {
        if (!advance(searcher, from, j))
            return;
        from = (struct exits){model->first_exit[j], model->first_exit[j + 1]};
    }
    int exit = cheapest_arrival(searcher, from, visits[after].entry).from;
    for (int j = visits[after].previous; j != before; j = visits[j].previous) {
        const struct arrival *path = &searcher->arrivals[exit];
        if (path->job != visits[j].job || chain_breaks_rule(&searcher->chain, j))
            mlo_trial_set_job(searcher, j, path->job);
        exit = path->from;
    }
}

void mlo_refit_loose(struct searcher *searcher)
{
    const struct visit *visits = searcher->chain.visits;
    mlo_clear_marks(searcher);
    for (int i = 0; i < searcher->trial.loose_count; i++)
        if (chain_holds(&searcher->chain, searcher->trial.loose[i]))
            mark_visit(searcher, searcher->trial.loose[i]);
    for (int i = 0; i < searcher->trial.loose_count; i++) {
        int before = searcher->trial.loose[i];
        if (!is_marked(searcher, before))
            continue;
        while (is_marked(searcher, before))
            before = visits[before].previous;
        int after = visits[before].next;
        for (; is_marked(searcher, after); after = visits[after].next)
            searcher->marks[after] = 0;
        refit(searcher, before, after);
    }
}

void mlo_refit_all(struct searcher *searcher)
{
    refit(searcher, searcher->chain.left, searcher->chain.right);
}
