/* Ruin and recreate: takes a few strings of visits out of one neighbourhood, and puts them back. */
#include "search/moves.h"
#include "search/scans.h"

/* About ten visits go at a time, as in the string removals of Christiaens and Vanden Berghe. */
enum {
    MOST_STRINGS = 8,
    MOST_REMOVED = 16,
    LONGEST_STRING = 12,
    MOST_SCATTERED = 14, /* Iterated greedy does well with eight or so. */
    LARGE_EVERY = 4,   /* One ruin in so many may be LARGE_SCALE times as large, to move a whole */
    LARGE_SCALE = 3,   /* part with its holes. */
    PARTNER_EVERY = 4, /* One string in so many is at a partner and not at a neighbour. */
};

/* Returns the visit before the gap. */
static int remove_string(struct searcher *searcher, int j, int length)
{
    int before = chain_walk(&searcher->chain, j, -1 - random_below(&searcher->random, length));
    for (int i = 0; i < length && searcher->chain.visits[before].next != searcher->chain.right; i++)
        mlo_trial_remove(searcher, searcher->chain.visits[before].next);
    return before;
}

/* A visit can only pass those that a pair or a rule ties it to if they move as well. */
static int random_partner(struct searcher *searcher, int j)
{
    const struct model *model = searcher->tables->model;
    const struct rows *rows[] = {&model->predecessors, &model->successors, &model->closed_once_done,
                                 &model->closed_while_remains};
    int kind = random_below(&searcher->random, model->has_rules ? 4 : 2);
    int entries = model->first_entry[j + 1] - model->first_entry[j];
    int row = kind < 2 ? j : model->first_entry[j] + random_below(&searcher->random, entries);
    int count = rows[kind]->first[row + 1] - rows[kind]->first[row];
    if (count == 0)
        return NOBODY;
    return rows[kind]->items[rows[kind]->first[row] + random_below(&searcher->random, count)];
}

static void shuffle_pending(struct searcher *searcher)
{
    for (int i = searcher->trial.pending_count - 1; i > 0; i--) {
        int other = random_below(&searcher->random, i + 1);
        int j = searcher->trial.pending[i];
        searcher->trial.pending[i] = searcher->trial.pending[other];
        searcher->trial.pending[other] = j;
    }
}

/* The start can only change while the visits next to it are free to adapt. */
static void vary_start(struct searcher *searcher)
{
    const struct search_tables *tables = searcher->tables;
    int starts = tables->model->start_count;
    if (starts > 1 && chain_is_whole(&searcher->chain) &&
        (searcher->chain.visits[tables->head].saved ||
         searcher->chain.visits[tables->tail].saved) &&
        random_below(&searcher->random, 2))
        mlo_trial_set_job(searcher, tables->head, random_below(&searcher->random, starts));
}

/* The steps that are gone may all come back without their terms. */
static void allow_for_terms(struct trial *trial)
{
    trial->fixed_threshold = trial->threshold;
    for (int i = 1; i <= trial->journal_count; i++)
        trial->fixed_threshold += trial->journal[i].visit.list_cost;
}

/* Where moves cost nothing, no visit has neighbours, and any few may trade places. */
static bool ruin_anywhere(struct searcher *searcher, int seed)
{
    const struct chain *chain = &searcher->chain;
    int wanted = 2 + random_below(&searcher->random, MOST_SCATTERED - 1);
    for (int i = 0, j = seed; i < wanted; i++) {
        if (chain_holds(chain, j))
            mlo_trial_remove(searcher, j);
        j = chain->members[random_below(&searcher->random, chain->member_count)];
    }
    vary_start(searcher);
    shuffle_pending(searcher);
    return mlo_recreate(searcher, NULL, 0, INFINITY);
}

bool mlo_ruin_and_recreate(struct searcher *searcher, int seed)
{
    const struct search_tables *tables = searcher->tables;
    if (!tables->has_moves && tables->lines)
        return ruin_anywhere(searcher, seed);
    /* With a scan, each insertion is several times as dear. */
    int scale =
        has_scan(searcher) || random_below(&searcher->random, LARGE_EVERY) ? 1 : LARGE_SCALE;
    int most = has_scan(searcher) && !tables->lines ? MOST_REMOVED / 2 : scale * MOST_REMOVED;
    int wanted = 1 + random_below(&searcher->random, most);
    int longest = 1 + random_below(&searcher->random, scale * LONGEST_STRING);
    int gaps[MOST_STRINGS];
    int strings = 0;
    for (int i = 0, j = seed; i < 2 * NEIGHBOURS; i++) {
        if (j != NOBODY && chain_holds(&searcher->chain, j)) {
            int length = 1 + random_below(&searcher->random, longest);
            gaps[strings++] =
                remove_string(searcher, j, MIN(length, wanted - searcher->trial.pending_count));
        }
        if (strings == MOST_STRINGS || searcher->trial.pending_count == wanted)
            break;
        if (random_below(&searcher->random, PARTNER_EVERY) == 0)
            j = random_partner(searcher, seed);
        else
            j = neighbours_of(i % 2 ? tables->before : tables->after, seed)[i / 2].index;
    }
    vary_start(searcher);
    shuffle_pending(searcher);
    searcher->work += 60;
    if (tables->pricing == PRICE_SPARSE_TERMS)
        allow_for_terms(&searcher->trial);
    /* Where costs are distances, inserting more can only add to them. */
    bool metric = !tables->irregular && !list_weighs_everywhere(tables);
    double limit = metric ? trial_limit(searcher) : INFINITY;
    return mlo_recreate(searcher, gaps, strings,
                        searcher->chain.cost < tables->penalty ? limit : INFINITY);
}
