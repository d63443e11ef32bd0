/* Puts the pieces of a route in another order, each in its own direction. */
#include "search/moves.h"

/* Piece p ends with the visit last[p]. Piece 0 and the piece after the last cut stay in place. */
struct new_order {
    int count;
    int last[MOST_CUTS];
    int first[MOST_CUTS + 1];
    int64_t last_label[MOST_CUTS];
    int order[MOST_CUTS + 1]; /* The piece in each new place. */
    int place[MOST_CUTS + 1];
};

static bool arrange(const struct searcher *searcher, const int *cuts, int count,
                    struct new_order *pieces)
{
    int piece_of_cut[MOST_CUTS];
    int cut_of_piece[MOST_CUTS];
    pieces->count = count;
    for (int i = 0; i < count; i++) {
        const struct visit *visit = &searcher->chain.visits[cuts[i]];
        int p = 0;
        for (int k = 0; k < count; k++)
            p += searcher->chain.visits[cuts[k]].label < visit->label;
        piece_of_cut[i] = p;
        cut_of_piece[p] = i;
        pieces->last[p] = cuts[i];
        pieces->last_label[p] = visit->label;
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
static bool stay_on_side(const struct searcher *searcher, const struct new_order *pieces, int p,
                         const struct rows *rows, int row, bool after)
{
    for (int r = rows->first[row]; r < rows->first[row + 1]; r++) {
        int64_t label = searcher->chain.visits[rows->items[r]].label;
        int other = 0;
        while (other < pieces->count && pieces->last_label[other] < label)
            other++;
        if (other != p && (pieces->place[other] > pieces->place[p]) != after)
            return false;
    }
    return true;
}

static bool is_allowed(struct searcher *searcher, const struct new_order *pieces)
{
    const struct model *model = searcher->tables->model;
    for (int p = 1; p < pieces->count; p++) {
        for (int j = pieces->last[p]; j != pieces->last[p - 1];
             j = searcher->chain.visits[j].previous) {
            int entry = searcher->chain.visits[j].entry;
            searcher->work += model->has_rules ? 25 : 8;
            if (!stay_on_side(searcher, pieces, p, &model->successors, j, true))
                return false;
            if (model->has_rules && !chain_breaks_rule(&searcher->chain, j) &&
                !(stay_on_side(searcher, pieces, p, &model->closed_once_done, entry, true) &&
                  stay_on_side(searcher, pieces, p, &model->closed_while_remains, entry, false)))
                return false;
        }
    }
    return true;
}

static void spread_labels(struct searcher *searcher, int before, int after)
{
    struct visit *visits = searcher->chain.visits;
    int64_t count = 0;
    for (int j = before; j != after; j = visits[j].next)
        count++;
    int64_t gap = (visits[after].label - visits[before].label) / MAX(count, 1);
    for (int j = visits[before].next; j != after; j = visits[j].next)
        trial_touch(searcher, j)->label = visits[visits[j].previous].label + gap;
    searcher->work += 5 * count;
}

static bool is_promising(struct searcher *searcher, const struct new_order *pieces)
{
    const int *place_of = searcher->sums.place_of;
    struct trial *trial = &searcher->trial;
    struct piece moved[MOST_CUTS];
    for (int i = 1; i < pieces->count; i++) {
        int p = pieces->order[i];
        moved[i - 1] = (struct piece){place_of[pieces->first[p]], place_of[pieces->last[p]], false};
    }
    double estimate = mlo_estimate_pieces(searcher, place_of[pieces->last[0]],
                                          place_of[pieces->first[pieces->count]], moved,
                                          pieces->count - 1, trial->estimate_limit);
    trial->estimate = estimate < trial->estimate_limit ? estimate : NAN;
    return estimate < trial->estimate_limit;
}

static bool link_pieces(struct searcher *searcher, const struct new_order *pieces)
{
    const struct search_tables *tables = searcher->tables;
    if ((tables->has_pairs || tables->model->has_rules) && !is_allowed(searcher, pieces))
        return false;
    for (int i = 0; i < pieces->count; i++)
        trial_link(searcher, pieces->last[pieces->order[i]], pieces->first[pieces->order[i + 1]]);
    spread_labels(searcher, pieces->last[0], pieces->first[pieces->count]);
    return true;
}

bool mlo_reorder(struct searcher *searcher, const int *cuts, int count, double estimate)
{
    struct new_order pieces;
    searcher->work += 10 + (int64_t)count * count;
    return count >= 3 && arrange(searcher, cuts, count, &pieces) &&
           worth_walking(pieces.last_label[0], pieces.last_label[count - 1], estimate) &&
           (!searcher->sums.places || is_promising(searcher, &pieces)) &&
           link_pieces(searcher, &pieces);
}

bool mlo_shift(struct searcher *searcher, int before, int last, int target)
{
    struct new_order pieces;
    searcher->work += 20;
    return arrange(searcher, (int[]){before, last, target}, 3, &pieces) &&
           link_pieces(searcher, &pieces);
}
