/* For a fixed order, the best jobs are a shortest path through the exits. */
#include "search/moves.h"

struct exits {
    int first, end;
};

static struct path cheapest_arrival(const struct chain *chain, struct exits from, int entry)
{
    struct path best = {INFINITY, NOBODY, from.first};
    for (int x = from.first; x < from.end; x++) {
        double cost = chain->paths[x].cost + chain_move(chain, x, entry);
        best.from = cost < best.cost ? x : best.from;
        best.cost = MIN(cost, best.cost);
    }
    return best;
}

/* Finds the paths to the exits of visit j from those of the visit before it. */
static bool advance(struct chain *chain, struct exits from, int j)
{
    const struct terrain *terrain = chain->terrain;
    const struct model *model = terrain->model;
    for (int x = model->first_exit[j]; x < model->first_exit[j + 1]; x++)
        chain->paths[x] = (struct path){INFINITY, model->first_job[j], from.first};
    for (int e = model->first_entry[j]; e < model->first_entry[j + 1]; e++) {
        struct path arrival = cheapest_arrival(chain, from, e);
        if (model->has_rules && !mlo_chain_entry_open(chain, e, chain->visits[j].rank))
            arrival.cost += terrain->penalty;
        for (int job = model->entry_first_job[e]; job < model->entry_first_job[e + 1]; job++) {
            struct path *path = &chain->paths[model->jobs[job].exit];
            double cost = arrival.cost + terrain->tolls[job];
            if (cost < path->cost)
                *path = (struct path){cost, job, arrival.from};
        }
        chain->work += 8 + 2 * (int64_t)(from.end - from.first);
        if (e % 64 == 0 && chain_poll(chain))
            return false;
    }
    return true;
}

/* Chooses the jobs strictly between two visits. */
static void refit(struct chain *chain, int before, int after)
{
    const struct model *model = chain->terrain->model;
    const struct visit *visits = chain->visits;
    struct exits from = {visits[before].exit, visits[before].exit + 1};
    chain->paths[from.first].cost = 0;
    for (int j = visits[before].next; j != after; j = visits[j].next) {
        if (!advance(chain, from, j))
            return;
        from = (struct exits){model->first_exit[j], model->first_exit[j + 1]};
    }
    int exit = cheapest_arrival(chain, from, visits[after].entry).from;
    for (int j = visits[after].previous; j != before; j = visits[j].previous) {
        const struct path *path = &chain->paths[exit];
        if (path->job != visits[j].job || chain_breaks_rule(chain, j))
            mlo_chain_set_job(chain, j, path->job);
        exit = path->from;
    }
}

void mlo_refit_loose(struct chain *chain)
{
    const struct visit *visits = chain->visits;
    mlo_chain_clear_marks(chain);
    for (int i = 0; i < chain->loose_count; i++)
        if (chain_holds(chain, chain->loose[i]))
            chain_mark(chain, chain->loose[i]);
    for (int i = 0; i < chain->loose_count; i++) {
        int before = chain->loose[i];
        if (chain->marks[before] != chain->mark)
            continue;
        while (chain->marks[before] == chain->mark)
            before = visits[before].previous;
        int after = visits[before].next;
        for (; chain->marks[after] == chain->mark; after = visits[after].next)
            chain->marks[after] = 0;
        refit(chain, before, after);
    }
}

void mlo_refit_all(struct chain *chain)
{
    refit(chain, chain->left, chain->right);
}
