/* For a fixed order, the best jobs are a shortest path through the exits. */
#include "search/moves.h"

struct exits {
    int first, end;
};

static ALWAYS_INLINE struct arrival cheapest_scaled(const struct searcher *searcher,
                                                    struct exits from, int entry, double scale)
{
    struct arrival best = {INFINITY, NOBODY, from.first};
    for (int x = from.first; x < from.end; x++) {
        double cost = searcher->arrivals[x].cost + scale * chain_move(&searcher->chain, x, entry);
        best.from = cost < best.cost ? x : best.from;
        best.cost = MIN(cost, best.cost);
    }
    return best;
}

/* Looks up the terms of the moves that could still win. */
static struct arrival add_terms(struct searcher *searcher, struct exits from, int entry,
                                int64_t label, struct arrival best)
{
    int tried = best.from;
    double terms = mlo_move_terms_at(searcher, tried, entry, label);
    best.cost += terms;
    for (int x = from.first; terms > 0 && x < from.end; x++) {
        double cost = searcher->arrivals[x].cost + chain_move(&searcher->chain, x, entry);
        if (x == tried || cost >= best.cost)
            continue;
        cost += mlo_move_terms_at(searcher, x, entry, label);
        best = cost < best.cost ? (struct arrival){cost, NOBODY, x} : best;
    }
    return best;
}

static struct arrival cheapest_arrival(struct searcher *searcher, struct exits from, int j,
                                       int entry, bool with_terms)
{
    int previous = searcher->chain.visits[j].previous;
    if (searcher->sums.places && entry != NOBODY)
        return cheapest_scaled(searcher, from, entry,
                               searcher->sums.places[place_near(searcher, previous) + 1].scale);
    struct arrival best = cheapest_scaled(searcher, from, entry, 1);
    return with_terms
               ? add_terms(searcher, from, entry, searcher->chain.visits[previous].label, best)
               : best;
}

/* Finds the paths to the exits of visit j from those of the visit before it. */
static bool advance(struct searcher *searcher, struct exits from, int j, bool with_terms)
{
    const struct search_tables *tables = searcher->tables;
    const struct model *model = tables->model;
    for (int x = model->first_exit[j]; x < model->first_exit[j + 1]; x++)
        searcher->arrivals[x] = (struct arrival){INFINITY, model->first_job[j], from.first};
    for (int e = model->first_entry[j]; e < model->first_entry[j + 1]; e++) {
        struct arrival arrival = cheapest_arrival(searcher, from, j, e, with_terms);
        if (model->has_rules && !mlo_entry_open_at(searcher, e, searcher->chain.visits[j].label))
            arrival.cost += tables->penalty;
        for (int job = model->entry_first_job[e]; job < model->entry_first_job[e + 1]; job++) {
            struct arrival *path = &searcher->arrivals[model->jobs[job].exit];
            double cost = arrival.cost + tables->job_costs[job];
            if (with_terms && cost < path->cost)
                cost += mlo_job_terms_at(searcher, job, searcher->chain.visits[j].label - 1);
            if (cost < path->cost)
                *path = (struct arrival){cost, job, arrival.from};
        }
        searcher->work += 8 + 2 * (int64_t)(from.end - from.first);
        if (e % 64 == 0 && searcher_poll(searcher))
            return false;
    }
    return true;
}

static void choose_jobs(struct searcher *searcher, int before, int after, bool with_terms)
{
    const struct model *model = searcher->tables->model;
    const struct visit *visits = searcher->chain.visits;
    struct exits from = {visits[before].exit, visits[before].exit + 1};
    searcher->arrivals[from.first].cost = 0;
    for (int j = visits[before].next; j != after; j = visits[j].next) {
        if (!advance(searcher, from, j, with_terms))
            return;
        from = (struct exits){model->first_exit[j], model->first_exit[j + 1]};
    }
    int exit = cheapest_arrival(searcher, from, after, visits[after].entry, with_terms).from;
    for (int j = visits[after].previous; j != before; j = visits[j].previous) {
        const struct arrival *path = &searcher->arrivals[exit];
        if (path->job != visits[j].job || chain_breaks_rule(&searcher->chain, j))
            mlo_trial_set_job(searcher, j, path->job);
        exit = path->from;
    }
}

static bool pays_terms(struct searcher *searcher, int before, int after)
{
    const struct visit *visits = searcher->chain.visits;
    for (int j = before; j != after; j = visits[j].next) {
        const struct visit *to = &visits[visits[j].next];
        if ((visits[j].next != after && mlo_job_terms_at(searcher, to->job, visits[j].label) > 0) ||
            mlo_move_terms_at(searcher, visits[j].exit, to->entry, visits[j].label) > 0)
            return true;
    }
    return false;
}

void mlo_refit(struct searcher *searcher, int before, int after)
{
    choose_jobs(searcher, before, after, false);
    /* The best jobs by fixed costs mostly pay no terms, and are then the best of all. */
    if (searcher->tables->pricing == PRICE_SPARSE_TERMS && pays_terms(searcher, before, after))
        choose_jobs(searcher, before, after, true);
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
        mlo_refit(searcher, before, after);
    }
}
