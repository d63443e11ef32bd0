/* 2-opt. Visits that the reversal puts out of order are reinserted, so it also turns round a run of
 * nested parts. */
#include "search/moves.h"

enum { MOST_MISPLACED = 24 };

/* Visits are checked in their new order, so an absent predecessor was itself too early. */
static bool is_too_early(struct chain *chain, int j)
{
    const struct rows *pairs = &chain->terrain->model->predecessors;
    for (int p = pairs->first[j]; p < pairs->first[j + 1]; p++) {
        int64_t rank = chain->visits[pairs->items[p]].rank;
        if (rank == ABSENT || rank > chain->visits[j].rank)
            return true;
    }
    return false;
}

static bool is_misplaced(struct chain *chain, int j)
{
    const struct visit *visit = &chain->visits[j];
    chain->work += 5;
    return is_too_early(chain, j) || (chain->terrain->model->has_rules &&
                                      !mlo_chain_entry_open(chain, visit->entry, visit->rank));
}

bool mlo_turn_round(struct chain *chain, int first, int last)
{
    struct visit *visits = chain->visits;
    int before = visits[first].previous;
    int after = visits[last].next;
    int64_t mirror = visits[first].rank + visits[last].rank;
    int behind = before;
    for (int j = last; j != before;) {
        int ahead = visits[j].previous;
        chain_link(chain, behind, j);
        visits[j].rank = mirror - visits[j].rank;
        chain->work += 12;
        behind = j;
        j = ahead;
    }
    chain_link(chain, first, after);
    if (!chain->terrain->has_pairs && !chain->terrain->model->has_rules)
        return true;
    for (int j = last; j != after;) {
        int ahead = visits[j].next;
        if (is_misplaced(chain, j)) {
            if (chain->pending_count == MOST_MISPLACED)
                return false;
            mlo_chain_remove(chain, j);
        }
        j = ahead;
    }
    bool priced = chain->terrain->model->depends_on_list;
    return mlo_recreate(chain, &before, 1, priced ? INFINITY : trial_limit(chain));
}

bool mlo_reverse(struct chain *chain, int seed)
{
    const struct visit *visits = chain->visits;
    const struct neighbour *near = neighbours_of(chain->terrain->after, seed);
    double limit = trial_limit(chain);
    bool back = random_below(&chain->random, 2);
    int a = back ? visits[seed].previous : seed;
    /* One of the two new links must be shorter than an old one, and it may as well be this. */
    int breadth = 0;
    while (breadth < NEIGHBOURS && near[breadth].floor < visits[a].move + limit / 2)
        breadth++;
    int offset = random_below(&chain->random, breadth);
    for (int i = 0; i < breadth; i++) {
        int other = near[i + offset < breadth ? i + offset : i + offset - breadth].index;
        int b = back ? visits[other].previous : other;
        if (!chain_may_cut(chain, b))
            continue;
        int before = visits[a].rank < visits[b].rank ? a : b;
        int last = a + b - before;
        int first = visits[before].next;
        if (first == last)
            continue;
        double estimate = chain_move_between(chain, before, last) +
                          chain_move_between(chain, first, visits[last].next) -
                          visits[before].move - visits[last].move;
        chain->work += 25;
        if (estimate < limit && worth_walking(visits[first].rank, visits[last].rank, estimate))
            return mlo_turn_round(chain, first, last);
    }
    return false;
}
