/* Random small changes, for problems whose fixed costs say little about their true ones. */
#include "search/moves.h"

/* Blind changes that are larger than this are almost never accepted. */
enum { LONGEST_SEGMENT = 4, LONGEST_REACH = 12 };

/* From 1 to `most`, more often small. */
static int random_length(struct searcher *searcher, int most)
{
    return 1 + random_below(&searcher->random, 1 + random_below(&searcher->random, most));
}

/* The visit after which to cut so that j gets a neighbour, or a visit close by in the route. */
static int random_cut(struct searcher *searcher, int j, int direction)
{
    int other = random_neighbour(searcher, searcher->tables->before, j);
    if (other != NOBODY && chain_may_cut(&searcher->chain, other) &&
        random_below(&searcher->random, 2))
        return other == searcher->chain.left
                   ? other
                   : chain_walk(&searcher->chain, other, -random_below(&searcher->random, 2));
    return chain_walk(&searcher->chain, j, direction * random_length(searcher, LONGEST_REACH));
}

static bool move_segment(struct searcher *searcher, int seed)
{
    const struct visit *visits = searcher->chain.visits;
    int most = random_below(&searcher->random, 4) ? LONGEST_SEGMENT : 2 * LONGEST_REACH;
    int before = visits[seed].previous;
    int last = chain_walk(&searcher->chain, before, random_length(searcher, most));
    int target = random_below(&searcher->random, 2) ? random_cut(searcher, last, 1)
                                                    : random_cut(searcher, seed, -2);
    if (visits[target].label >= visits[before].label && visits[target].label <= visits[last].label)
        return false;
    int cuts[] = {before, last, target};

    return mlo_reorder(searcher, cuts, 3, 0);
}

static bool turn_segment(struct searcher *searcher, int seed)
{
    const struct visit *visits = searcher->chain.visits;
    int other = random_cut(searcher, seed, 1);
    int before = visits[seed].label < visits[other].label ? seed : other;
    int last = seed + other - before;
    before = random_below(&searcher->random, 2) ? before : chain_walk(&searcher->chain, before, -1);
    return before != last && visits[before].next != last &&
           worth_walking(visits[before].label, visits[last].label, 0) &&
           mlo_turn_is_promising(searcher, visits[before].next, last) &&
           mlo_turn_round(searcher, visits[before].next, last);
}

/* The jobs next to it then adapt. */
static bool change_job(struct searcher *searcher, int seed)
{
    const struct model *model = searcher->tables->model;
    int count = model->first_job[seed + 1] - model->first_job[seed];
    if (count == 1)
        return false;
    mlo_trial_set_job(searcher, seed,
                      model->first_job[seed] + random_below(&searcher->random, count));
    for (int side = -1; side <= 1; side += 2) {
        int j = chain_walk(&searcher->chain, seed, side);
        if (j != seed && j != searcher->chain.left && random_below(&searcher->random, 2)) {
            mlo_trial_set_job(searcher, j, searcher->chain.visits[j].job);
            trial_loosen(searcher, j);
        }
    }
    return true;
}

bool mlo_shuffle(struct searcher *searcher, int seed)
{
    int kind = random_below(&searcher->random, 4);
    searcher->work += 30;
    if (kind == 0 && searcher->tables->has_choice)
        return change_job(searcher, seed);
    return kind == 1 ? turn_segment(searcher, seed) : move_segment(searcher, seed);
}
