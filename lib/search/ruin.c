/* Ruin and recreate: takes a few strings of visits out of one neighbourhood, and puts them back. */
#include "search/moves.h"

/* Now and then a ruin may be LARGE_SCALE times as large. */
enum { MOST_STRINGS = 8, MOST_REMOVED = 16, LONGEST_STRING = 12, LARGE_SCALE = 3 };

/* Returns the visit before the gap. */
static int remove_string(struct chain *chain, int j, int length)
{
    int before = chain_walk(chain, j, -1 - random_below(&chain->random, length));
    for (int i = 0; i < length && chain->visits[before].next != chain->right; i++)
        mlo_chain_remove(chain, chain->visits[before].next);
    return before;
}

/* A visit can only pass those that a pair or a rule ties it to if they move as well. */
static int random_partner(struct chain *chain, int j)
{
    const struct model *model = chain->terrain->model;
    const struct rows *rows[] = {&model->predecessors, &model->successors, &model->closed_once_done,
                                 &model->closed_while_remains};
    int kind = random_below(&chain->random, model->has_rules ? 4 : 2);
    int entries = model->first_entry[j + 1] - model->first_entry[j];
    int row = kind < 2 ? j : model->first_entry[j] + random_below(&chain->random, entries);
    int count = rows[kind]->first[row + 1] - rows[kind]->first[row];
    if (count == 0)
        return NOBODY;
    return rows[kind]->items[rows[kind]->first[row] + random_below(&chain->random, count)];
}

static void shuffle_pending(struct chain *chain)
{
    for (int i = chain->pending_count - 1; i > 0; i--) {
        int other = random_below(&chain->random, i + 1);
        int j = chain->pending[i];
        chain->pending[i] = chain->pending[other];
        chain->pending[other] = j;
    }
}

/* The start can only change while the visits next to it are free to adapt. */
static void vary_start(struct chain *chain)
{
    const struct terrain *terrain = chain->terrain;
    int starts = terrain->model->start_count;
    if (starts > 1 && chain_is_whole(chain) &&
        (chain->visits[terrain->head].saved || chain->visits[terrain->tail].saved) &&
        random_below(&chain->random, 2))
        mlo_chain_set_job(chain, terrain->head, random_below(&chain->random, starts));
}

bool mlo_ruin_and_recreate(struct chain *chain, int seed)
{
    const struct terrain *terrain = chain->terrain;
    int scale = random_below(&chain->random, 4) ? 1 : LARGE_SCALE;
    int wanted = 1 + random_below(&chain->random, scale * MOST_REMOVED);
    int longest = 1 + random_below(&chain->random, scale * LONGEST_STRING);
    int gaps[MOST_STRINGS];
    int strings = 0;
    for (int i = 0, j = seed; i < 2 * NEIGHBOURS; i++) {
        if (j != NOBODY && chain_holds(chain, j)) {
            int length = 1 + random_below(&chain->random, longest);
            gaps[strings++] = remove_string(chain, j, MIN(length, wanted - chain->pending_count));
        }
        if (strings == MOST_STRINGS || chain->pending_count == wanted)
            break;
        if (random_below(&chain->random, 4) == 0)
            j = random_partner(chain, seed);
        else
            j = neighbours_of(i % 2 ? terrain->before : terrain->after, seed)[i / 2].index;
    }
    vary_start(chain);
    shuffle_pending(chain);
    chain->work += 60;
    /* Where costs are distances, inserting more can only add to them. */
    bool metric = !terrain->irregular && !terrain->model->depends_on_list;
    double limit = metric ? trial_limit(chain) : INFINITY;
    return mlo_recreate(chain, gaps, strings, chain->cost < terrain->penalty ? limit : INFINITY);
}
