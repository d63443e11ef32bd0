/* Slides a segment along the route, as far as the pairs allow, to its best other place. Where
 * precedence is dense this finds the few legal moves faster than neighbour lists do. */
#include "search/moves.h"

/* Dense pairs stop a segment long before these do. They keep a slide cheap where pairs are few. */
enum { LONGEST_SEGMENT = 12, FARTHEST = 50 };

/* Marks all that the segment may not pass. */
static void mark_barriers(struct searcher *searcher, const struct rows *pairs, int j)
{
    for (int p = pairs->first[j]; p < pairs->first[j + 1]; p++)
        mark_visit(searcher, pairs->items[p]);
    searcher->work += 6 + pairs->first[j + 1] - pairs->first[j];
}

static ALWAYS_INLINE int step(const struct searcher *searcher, int j, bool forward)
{
    return forward ? searcher->chain.visits[j].next : searcher->chain.visits[j].previous;
}

static ALWAYS_INLINE bool slide(struct searcher *searcher, int seed, bool forward)
{
    const struct model *model = searcher->tables->model;
    const struct rows *pairs = forward ? &model->successors : &model->predecessors;
    const struct visit *visits = searcher->chain.visits;
    int end = forward ? searcher->chain.right : searcher->chain.left;
    mlo_clear_marks(searcher);
    mark_visit(searcher, end);
    mark_barriers(searcher, pairs, seed);
    int front = seed;
    int length =
        random_below(&searcher->random, 1 + random_below(&searcher->random, LONGEST_SEGMENT));
    for (; length > 0 && step(searcher, front, forward) != end; length--) {
        front = step(searcher, front, forward);
        mark_barriers(searcher, pairs, front);
    }
    int first = forward ? seed : front;
    int last = forward ? front : seed;
    int cuts[3] = {visits[first].previous, last, NOBODY};
    double saved = visits[cuts[0]].move_cost + visits[last].move_cost -
                   chain_move_between(&searcher->chain, cuts[0], visits[last].next);
    double best = trial_limit(searcher) + saved;
    int passed = step(searcher, front, forward);
    for (int i = 0; i < FARTHEST && !is_marked(searcher, passed); i++) {
        int cut = forward ? passed : visits[passed].previous;
        double cost = chain_move_between(&searcher->chain, cut, first) +
                      chain_move_between(&searcher->chain, last, visits[cut].next) -
                      visits[cut].move_cost;
        if (cost < best) {
            best = cost;
            cuts[2] = cut;
        }
        passed = step(searcher, passed, forward);
        searcher->work += 10;
    }
    return cuts[2] != NOBODY && mlo_reorder(searcher, cuts, 3, best - saved);
}

bool mlo_slide(struct searcher *searcher, int seed)
{
    return random_below(&searcher->random, 2) ? slide(searcher, seed, true)
                                              : slide(searcher, seed, false);
}
