/* Puts the pieces of a route in another order, each in its own direction. */
#include "search/moves.h"

/* Piece p ends with the visit last[p]. Piece 0 and the piece after the last cut stay in place. */
struct pieces {
    int count;
    int last[MOST_CUTS];
    int first[MOST_CUTS + 1];
    int64_t last_rank[MOST_CUTS];
    int order[MOST_CUTS + 1]; /* The piece in each new place. */
    int place[MOST_CUTS + 1];
};

static bool arrange(const struct chain *chain, const int *cuts, int count, struct pieces *pieces)
{
    int piece_of_cut[MOST_CUTS];
    int cut_of_piece[MOST_CUTS];
    pieces->count = count;
    for (int i = 0; i < count; i++) {
        const struct visit *visit = &chain->visits[cuts[i]];
        int p = 0;
        for (int k = 0; k < count; k++)
            p += chain->visits[cuts[k]].rank < visit->rank;
        piece_of_cut[i] = p;
        cut_of_piece[p] = i;
        pieces->last[p] = cuts[i];
        pieces->last_rank[p] = visit->rank;
        pieces->first[p + 1] = visit->next;
    }
    int p = 0;
    for (int place = 0; place < count; place++) {
        if (p == count)
            return false;
        pieces->order[place] = p;
        pieces->place[p] = place;
        p = piece_of_cut[cut_of_piece[p] + 1 < count ? cut_of_piece[p] + 1 : 0] + 1;
    }
    pieces->order[count] = pieces->place[count] = count;
    return true;
}

/* Whether all of a row will come after piece p, or all before it. Its own members stay as they
 * are. */
static bool stay_on_side(const struct chain *chain, const struct pieces *pieces, int p,
                         const struct rows *rows, int row, bool after)
{
    for (int r = rows->first[row]; r < rows->first[row + 1]; r++) {
        int64_t rank = chain->visits[rows->items[r]].rank;
        int other = 0;
        while (other < pieces->count && pieces->last_rank[other] < rank)
            other++;
        if (other != p && (pieces->place[other] > pieces->place[p]) != after)
            return false;
    }
    return true;
}

static bool is_allowed(struct chain *chain, const struct pieces *pieces)
{
    const struct model *model = chain->terrain->model;
    for (int p = 1; p < pieces->count; p++) {
        for (int j = pieces->last[p]; j != pieces->last[p - 1]; j = chain->visits[j].previous) {
            int entry = chain->visits[j].entry;
            chain->work += model->has_rules ? 25 : 8;
            if (!stay_on_side(chain, pieces, p, &model->successors, j, true))
                return false;
            if (model->has_rules && !chain_breaks_rule(chain, j) &&
                !(stay_on_side(chain, pieces, p, &model->closed_once_done, entry, true) &&
                  stay_on_side(chain, pieces, p, &model->closed_while_remains, entry, false)))
                return false;
        }
    }
    return true;
}

static void spread_ranks(struct chain *chain, int before, int after)
{
    struct visit *visits = chain->visits;
    int64_t count = 0;
    for (int j = before; j != after; j = visits[j].next)
        count++;
    int64_t gap = (visits[after].rank - visits[before].rank) / MAX(count, 1);
    for (int j = visits[before].next; j != after; j = visits[j].next)
        chain_touch(chain, j)->rank = visits[visits[j].previous].rank + gap;
    chain->work += 5 * count;
}

bool mlo_reorder(struct chain *chain, const int *cuts, int count, double estimate)
{
    const struct terrain *terrain = chain->terrain;
    struct pieces pieces;
    chain->work += 10 + (int64_t)count * count;
    if (count < 3 || !arrange(chain, cuts, count, &pieces) ||
        !worth_walking(pieces.last_rank[0], pieces.last_rank[count - 1], estimate))
        return false;
    if ((terrain->has_pairs || terrain->model->has_rules) && !is_allowed(chain, &pieces))
        return false;
    for (int place = 0; place < count; place++)
        chain_link(chain, pieces.last[pieces.order[place]], pieces.first[pieces.order[place + 1]]);
    spread_ranks(chain, pieces.last[0], pieces.first[count]);
    return true;
}
