/* Random small changes, for problems whose fixed costs say little about their true ones. */
#include "search/moves.h"

enum { LONGEST_SEGMENT = 4, LONGEST_REACH = 12 };

/* From 1 to `most`, more often small. */
static int random_length(struct chain *chain, int most)
{
    return 1 + random_below(&chain->random, 1 + random_below(&chain->random, most));
}

/* The visit after which to cut so that j gets a neighbour, or a visit close by in the route. */
static int random_cut(struct chain *chain, int j, int direction)
{
    int other = random_neighbour(chain, chain->terrain->before, j);
    if (other != NOBODY && chain_may_cut(chain, other) && random_below(&chain->random, 2))
        return other == chain->left ? other
                                    : chain_walk(chain, other, -random_below(&chain->random, 2));
    return chain_walk(chain, j, direction * random_length(chain, LONGEST_REACH));
}

static bool move_segment(struct chain *chain, int seed)
{
    const struct visit *visits = chain->visits;
    int most = random_below(&chain->random, 4) ? LONGEST_SEGMENT : 2 * LONGEST_REACH;
    int before = visits[seed].previous;
    int last = chain_walk(chain, before, random_length(chain, most));
    int target =
        random_below(&chain->random, 2) ? random_cut(chain, last, 1) : random_cut(chain, seed, -2);
    if (visits[target].rank >= visits[before].rank && visits[target].rank <= visits[last].rank)
        return false;
    int cuts[] = {before, last, target};
    if (random_below(&chain->random, 2)) {
        chain_loosen(chain, seed);
        chain_loosen(chain, last);
    }
    return mlo_reorder(chain, cuts, 3, 0);
}

static bool turn_segment(struct chain *chain, int seed)
{
    const struct visit *visits = chain->visits;
    int other = random_cut(chain, seed, 1);
    int before = visits[seed].rank < visits[other].rank ? seed : other;
    int last = seed + other - before;
    before = random_below(&chain->random, 2) ? before : chain_walk(chain, before, -1);
    return before != last && visits[before].next != last &&
           worth_walking(visits[before].rank, visits[last].rank, 0) &&
           mlo_turn_round(chain, visits[before].next, last);
}

/* The jobs next to it then adapt. */
static bool change_job(struct chain *chain, int seed)
{
    const struct model *model = chain->terrain->model;
    int count = model->first_job[seed + 1] - model->first_job[seed];
    if (count == 1)
        return false;
    mlo_chain_set_job(chain, seed, model->first_job[seed] + random_below(&chain->random, count));
    for (int side = -1; side <= 1; side += 2) {
        int j = chain_walk(chain, seed, side);
        if (j != seed && j != chain->left && random_below(&chain->random, 2)) {
            mlo_chain_set_job(chain, j, chain->visits[j].job);
            chain_loosen(chain, j);
        }
    }
    return true;
}

bool mlo_shuffle(struct chain *chain, int seed)
{
    int kind = random_below(&chain->random, 4);
    chain->work += 30;
    if (kind == 0)
        return change_job(chain, seed);
    return kind == 1 ? turn_segment(chain, seed) : move_segment(chain, seed);
}
