/* Slides a segment along the route, as far as the pairs allow, to its best other place. Where
 * precedence is dense this finds the few legal moves faster than neighbour lists do. */
#include "search/moves.h"

enum { LONGEST_SEGMENT = 12, FARTHEST = 50 };

/* Marks all that the segment may not pass. */
static void mark_barriers(struct chain *chain, const struct rows *pairs, int j)
{
    for (int p = pairs->first[j]; p < pairs->first[j + 1]; p++)
        chain_mark(chain, pairs->items[p]);
    chain->work += 6 + pairs->first[j + 1] - pairs->first[j];
}

static ALWAYS_INLINE int step(const struct chain *chain, int j, bool forward)
{
    return forward ? chain->visits[j].next : chain->visits[j].previous;
}

static ALWAYS_INLINE bool slide(struct chain *chain, int seed, bool forward)
{
    const struct model *model = chain->terrain->model;
    const struct rows *pairs = forward ? &model->successors : &model->predecessors;
    const struct visit *visits = chain->visits;
    int end = forward ? chain->right : chain->left;
    mlo_chain_clear_marks(chain);
    chain_mark(chain, end);
    mark_barriers(chain, pairs, seed);
    int front = seed;
    int length = random_below(&chain->random, 1 + random_below(&chain->random, LONGEST_SEGMENT));
    for (; length > 0 && step(chain, front, forward) != end; length--) {
        front = step(chain, front, forward);
        mark_barriers(chain, pairs, front);
    }
    int first = forward ? seed : front;
    int last = forward ? front : seed;
    int cuts[3] = {visits[first].previous, last, NOBODY};
    double saved = visits[cuts[0]].move + visits[last].move -
                   chain_move_between(chain, cuts[0], visits[last].next);
    double best = trial_limit(chain) + saved;
    int passed = step(chain, front, forward);
    for (int i = 0; i < FARTHEST && chain->marks[passed] != chain->mark; i++) {
        int cut = forward ? passed : visits[passed].previous;
        double cost = chain_move_between(chain, cut, first) +
                      chain_move_between(chain, last, visits[cut].next) - visits[cut].move;
        if (cost < best) {
            best = cost;
            cuts[2] = cut;
        }
        passed = step(chain, passed, forward);
        chain->work += 10;
    }
    return cuts[2] != NOBODY && mlo_reorder(chain, cuts, 3, best - saved);
}

bool mlo_slide(struct chain *chain, int seed)
{
    return random_below(&chain->random, 2) ? slide(chain, seed, true) : slide(chain, seed, false);
}
