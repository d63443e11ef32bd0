/* Sequential exchanges that keep the direction of travel.
 *
 * A visit takes a cheap new successor, whose old predecessor takes another, and so on until one
 * takes the successor that the first gave up. Three such steps swap two adjacent segments; more of
 * them reach what no short move can on asymmetric costs. */
#include "search/moves.h"

/* One step in BLINK is overlooked, for variety. A deep exchange tries fewer at each level. */
enum { BLINK = 16, DEEP_BREADTH = 5, MOST_STEPS = 50 };

struct level {
    double gain; /* In reduced costs, with the link out of this level's cut already removed. */
    int tried;
};

static double reduced(const struct terrain *terrain, int from, int to, double move)
{
    return move - terrain->leaving[from] - terrain->arriving[to];
}

static double link_cost(const struct chain *chain, int from)
{
    return reduced(chain->terrain, from, chain->visits[from].next, chain->visits[from].move);
}

static bool try_closing(struct chain *chain, const int *cuts, int count, double gain, double limit)
{
    const struct terrain *terrain = chain->terrain;
    int from = cuts[count - 1];
    int to = chain->visits[cuts[0]].next;
    /* The floors of one megalopolis share a row, unlike the moves into it. */
    if (terrain->into && to != terrain->tail &&
        reduced(terrain, from, to, terrain_floor_into(terrain, chain->visits[from].exit, to)) >
            gain)
        return false;
    double left = gain - reduced(terrain, from, to, chain_move_between(chain, from, to));
    return left > 0 && mlo_reorder(chain, cuts, count, limit - left);
}

/* The next cut from a level, with the gain after it, or NOBODY. */
static int next_cut(struct chain *chain, int from, struct level *level, int breadth, double *gain)
{
    const struct terrain *terrain = chain->terrain;
    const struct neighbour *after = neighbours_of(terrain->after, from);
    bool exact = terrain->into && !terrain->has_choice && !terrain->model->has_surcharges;
    while (level->tried < breadth) {
        struct neighbour to = after[level->tried++];
        chain->work += 12;
        if (to.index == NOBODY || to.floor >= level->gain)
            break;
        int cut = chain->visits[to.index].previous;
        if (chain->marks[cut] == chain->mark || !chain_may_cut(chain, cut))
            continue;
        double cost =
            exact ? to.floor
                  : reduced(terrain, from, to.index, chain_move_between(chain, from, to.index));
        if (cost < level->gain && random_below(&chain->random, BLINK) != 0) {
            *gain = level->gain - cost + link_cost(chain, cut);
            return cut;
        }
    }
    return NOBODY;
}

bool mlo_exchange(struct chain *chain, int seed)
{
    int cuts[MOST_CUTS];
    struct level levels[MOST_CUTS];
    int deepest = 3;
    while (deepest + 2 <= MOST_CUTS &&
           random_unit(&chain->random) < (chain->terrain->irregular ? 0.5 : 0.2))
        deepest += 2;
    int breadth = deepest == 3 ? NEIGHBOURS : DEEP_BREADTH;
    double limit = trial_limit(chain);
    cuts[0] = random_below(&chain->random, 2) ? seed : chain->visits[seed].previous;
    levels[0] = (struct level){limit + link_cost(chain, cuts[0]), 0};
    mlo_chain_clear_marks(chain);
    chain_mark(chain, cuts[0]);
    for (int count = 1, budget = MOST_STEPS; count > 0 && budget > 0;) {
        double gain = 0;
        int cut = NOBODY;
        if (count < deepest)
            cut = next_cut(chain, cuts[count - 1], &levels[count - 1], breadth, &gain);
        if (cut == NOBODY) {
            chain->marks[cuts[--count]] = 0;
            continue;
        }
        chain_mark(chain, cut);
        cuts[count] = cut;
        levels[count++] = (struct level){gain, 0};
        chain->work += 20;
        budget--;
        /* An even number of steps always splits the route. */
        if (count % 2 && try_closing(chain, cuts, count, gain, limit))
            return true;
    }
    return false;
}
