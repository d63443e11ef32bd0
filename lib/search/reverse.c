/* 2-opt. Visits that the reversal puts out of order are reinserted, so it also turns round a run of
 * nested parts. */
#include "search/moves.h"

/* With more, a reversal is a large ruin that seldom pays. */
enum { MOST_MISPLACED = 24 };

/* Visits are checked in their new order, so an absent predecessor was itself too early. */
static bool is_too_early(struct searcher *searcher, int j)
{
    const struct rows *pairs = &searcher->tables->model->predecessors;
    for (int p = pairs->first[j]; p < pairs->first[j + 1]; p++) {
        int64_t label = searcher->chain.visits[pairs->items[p]].label;
        if (label == ABSENT || label > searcher->chain.visits[j].label)
            return true;
    }
    return false;
}

static bool is_misplaced(struct searcher *searcher, int j)
{
    const struct visit *visit = &searcher->chain.visits[j];
    searcher->work += 5;
    return is_too_early(searcher, j) || (searcher->tables->model->has_rules &&
                                         !mlo_entry_open_at(searcher, visit->entry, visit->label));
}

/* There are no rules, and the moves on both sides are about to be made anew. */
static void turn_job(struct searcher *searcher, int j)
{
    const struct search_tables *tables = searcher->tables;
    struct visit *visit = trial_touch(searcher, j);
    mlo_chain_assign(&searcher->chain, j, tables->turned[visit->job]);
    searcher->trial.delta += tables->job_costs[visit->job] - visit->job_cost;
    visit->job_cost = tables->job_costs[visit->job];
}

bool mlo_turn_is_promising(struct searcher *searcher, int first, int last)
{
    const struct running_sums *sums = &searcher->sums;
    struct trial *trial = &searcher->trial;
    if (!sums->places)
        return true;
    struct piece piece = {sums->place_of[first], sums->place_of[last], true};
    double estimate = mlo_estimate_pieces(searcher, piece.first - 1, piece.last + 1, &piece, 1,
                                          trial->estimate_limit);
    trial->estimate = estimate < trial->estimate_limit ? estimate : NAN;
    return estimate < trial->estimate_limit;
}

bool mlo_turn_round(struct searcher *searcher, int first, int last)
{
    struct visit *visits = searcher->chain.visits;
    int before = visits[first].previous;
    int after = visits[last].next;
    int64_t mirror = visits[first].label + visits[last].label;
    int behind = before;
    for (int j = last; j != before;) {
        int ahead = visits[j].previous;
        if (searcher->tables->turned)
            turn_job(searcher, j);
        trial_link(searcher, behind, j);
        visits[j].label = mirror - visits[j].label;
        searcher->work += 12;
        behind = j;
        j = ahead;
    }
    trial_link(searcher, first, after);
    if (!searcher->tables->has_pairs && !searcher->tables->model->has_rules)
        return true;
    for (int j = last; j != after;) {
        int ahead = visits[j].next;
        if (is_misplaced(searcher, j)) {
            if (searcher->trial.pending_count == MOST_MISPLACED)
                return false;
            mlo_trial_remove(searcher, j);
        }
        j = ahead;
    }
    return mlo_recreate(searcher, &before, 1,
                        list_weighs_everywhere(searcher->tables) ? INFINITY
                                                                 : trial_limit(searcher));
}

bool mlo_reverse(struct searcher *searcher, int seed)
{
    const struct visit *visits = searcher->chain.visits;
    const struct neighbour *near = neighbours_of(searcher->tables->after, seed);
    double limit = trial_limit(searcher);
    bool back = random_below(&searcher->random, 2);
    int a = back ? visits[seed].previous : seed;
    /* One of the two new links must be shorter than an old one, and it may as well be this. */
    int breadth = 0;
    while (breadth < NEIGHBOURS && near[breadth].floor < visits[a].move_cost + limit / 2)
        breadth++;
    int offset = random_below(&searcher->random, breadth);
    for (int i = 0; i < breadth; i++) {
        int other = near[i + offset < breadth ? i + offset : i + offset - breadth].index;
        int b = back ? visits[other].previous : other;
        if (!chain_may_cut(&searcher->chain, b))
            continue;
        int before = visits[a].label < visits[b].label ? a : b;
        int last = a + b - before;
        int first = visits[before].next;
        if (first == last)
            continue;
        double estimate = chain_move_between(&searcher->chain, before, last) +
                          chain_move_between(&searcher->chain, first, visits[last].next) -
                          visits[before].move_cost - visits[last].move_cost;
        searcher->work += 25;
        if (estimate < limit && worth_walking(visits[first].label, visits[last].label, estimate) &&
            mlo_turn_is_promising(searcher, first, last))
            return mlo_turn_round(searcher, first, last);
    }
    return false;
}
