/* Sequential exchanges that keep the direction of travel.
 *
 * A visit takes a cheap new successor, whose old predecessor takes another, and so on until one
 * takes the successor that the first gave up. Three such steps swap two adjacent segments; more of
 * them reach what no short move can on asymmetric costs. */
#include "search/moves.h"

enum {
    BLINK = 16, /* One step in so many is overlooked, for variety. */
    DEEP_BREADTH =
        5, /* Neighbours tried at each level of a deep exchange, as by Lin and Kernighan. */
    MOST_STEPS = 50, /* Keeps a trial within about the work of a ruin. */
};

/* The chance of going two links deeper. Where costs are distances, short exchanges mostly do. */
#define DEEPER_IF_IRREGULAR 0.5
#define DEEPER 0.2

struct level {
    double gain; /* In reduced costs, with the link out of this level's cut already removed. */
    int tried;
};

static double reduced(const struct search_tables *tables, int from, int to, double move)
{
    return move - tables->leaving[from] - tables->arriving[to];
}

static double link_cost(const struct searcher *searcher, int from)
{
    return reduced(searcher->tables, from, searcher->chain.visits[from].next,
                   searcher->chain.visits[from].move_cost);
}

static bool try_closing(struct searcher *searcher, const int *cuts, int count, double gain,
                        double limit)
{
    const struct search_tables *tables = searcher->tables;
    int from = cuts[count - 1];
    int to = searcher->chain.visits[cuts[0]].next;
    /* The floors of one megalopolis share a row, unlike the moves into it. */
    if (tables->into && to != tables->tail &&
        reduced(tables, from, to, floor_into(tables, searcher->chain.visits[from].exit, to)) > gain)
        return false;
    double left = gain - reduced(tables, from, to, chain_move_between(&searcher->chain, from, to));
    return left > 0 && mlo_reorder(searcher, cuts, count, limit - left);
}

/* The next cut from a level, with the gain after it, or NOBODY. */
static int next_cut(struct searcher *searcher, int from, struct level *level, int breadth,
                    double *gain)
{
    const struct search_tables *tables = searcher->tables;
    const struct neighbour *after = neighbours_of(tables->after, from);
    bool exact = tables->into && !tables->has_choice && !tables->stand_ins;
    while (level->tried < breadth) {
        struct neighbour to = after[level->tried++];
        searcher->work += 12;
        if (to.index == NOBODY || to.floor >= level->gain)
            break;
        int cut = searcher->chain.visits[to.index].previous;
        if (is_marked(searcher, cut) || !chain_may_cut(&searcher->chain, cut))
            continue;
        double cost = exact ? to.floor
                            : reduced(tables, from, to.index,
                                      chain_move_between(&searcher->chain, from, to.index));
        if (cost < level->gain && random_below(&searcher->random, BLINK) != 0) {
            *gain = level->gain - cost + link_cost(searcher, cut);
            return cut;
        }
    }
    return NOBODY;
}

bool mlo_exchange(struct searcher *searcher, int seed)
{
    int cuts[MOST_CUTS];
    struct level levels[MOST_CUTS];
    int deepest = 3;
    while (deepest + 2 <= MOST_CUTS &&
           random_unit(&searcher->random) <
               (searcher->tables->irregular ? DEEPER_IF_IRREGULAR : DEEPER))
        deepest += 2;
    int breadth = deepest == 3 ? NEIGHBOURS : DEEP_BREADTH;
    double limit = trial_limit(searcher);
    cuts[0] = random_below(&searcher->random, 2) ? seed : searcher->chain.visits[seed].previous;
    levels[0] = (struct level){limit + link_cost(searcher, cuts[0]), 0};
    mlo_clear_marks(searcher);
    mark_visit(searcher, cuts[0]);
    for (int count = 1, budget = MOST_STEPS; count > 0 && budget > 0;) {
        double gain = 0;
        int cut = NOBODY;
        if (count < deepest)
            cut = next_cut(searcher, cuts[count - 1], &levels[count - 1], breadth, &gain);
        if (cut == NOBODY) {
            searcher->marks[cuts[--count]] = 0;
            continue;
        }
        mark_visit(searcher, cut);
        cuts[count] = cut;
        levels[count++] = (struct level){gain, 0};
        searcher->work += 20;
        budget--;
        /* An even number of steps always splits the route. */
        if (count % 2 && try_closing(searcher, cuts, count, gain, limit))
            return true;
    }
    return false;
}
