/* Tries many small changes by their running sums, and makes the first that passes.
 *
 * Unlike the other moves it does not ask for shorter links. Where the list scales the moves, a
 * longer route often costs less because it serves a dense group earlier. */
#include "search/moves.h"

enum {
    TRIES = 12,        /* Enough to hide the work of starting a trial. */
    SHORT_SEGMENT = 3, /* As in Or-opt. Longer ones need a good link at both ends. */
    TIE_EVERY = 4, /* Ties abound where curves are flat. One in so many is enough to cross them. */
    BLIND_EVERY = 16, /* One try in so many ignores neighbours, or one in two with curves. */
};

/* A guided try draws one of 16 kinds, and each name is the end of its range. The three ways to
 * shift a segment are alike in what they find; turns find a little less, and swaps little. */
enum { TURNS = 3, SHORT_SHIFTS = 7, JOINED_ENDS = 11, JOINED_GAPS = 15, GUIDED_KINDS = 16 };

/* A change to the places between `before` and `after`. */
struct change {
    int before, after, count;
    struct piece pieces[3];
};

static bool is_inside(const struct running_sums *sums, int first, int last)
{
    return first > 0 && last < sums->last;
}

static bool plan_turn(const struct running_sums *sums, int first, int last, struct change *change)
{
    change->before = first - 1;
    change->after = last + 1;
    change->count = 1;
    change->pieces[0] = (struct piece){first, last, true};
    return first < last && is_inside(sums, first, last);
}

/* Puts a segment just after the place `target`. */
static bool plan_shift(const struct running_sums *sums, struct piece segment, int target,
                       struct change *change)
{
    bool later = target > segment.last;
    change->before = later ? segment.first - 1 : target;
    change->after = later ? target + 1 : segment.last + 1;
    change->count = 2;
    change->pieces[later] = segment;
    change->pieces[!later] = later ? (struct piece){segment.last + 1, target, false}
                                   : (struct piece){target + 1, segment.first - 1, false};
    return (later || target < segment.first - 1) &&
           is_inside(sums, change->before + 1, change->after - 1);
}

static bool plan_swap(const struct running_sums *sums, int p, int q, struct change *change)
{
    int first = MIN(p, q), last = MAX(p, q);
    *change =
        (struct change){first - 1,
                        last + 1,
                        3,
                        {{last, last, false}, {first + 1, last - 1, false}, {first, first, false}}};
    return last - first > 1 && is_inside(sums, first, last);
}

/* The place of a random neighbour of the visit at place p, or -1. */
static int neighbour_place(struct searcher *searcher, int p, bool after)
{
    const struct running_sums *sums = &searcher->sums;
    const struct search_tables *tables = searcher->tables;
    int j =
        random_neighbour(searcher, after ? tables->after : tables->before, sums->places[p].visit);
    int q = j == NOBODY ? -1 : sums->place_of[j];
    return q >= 0 && q <= sums->last && sums->places[q].visit == j ? q : -1;
}

/* Makes the visit at p adjoin a neighbour. */
static bool plan_guided(struct searcher *searcher, int p, struct change *change)
{
    const struct running_sums *sums = &searcher->sums;
    int draw = random_below(&searcher->random, 4 * GUIDED_KINDS);
    int side = draw & 1 ? 1 : -1; /* Of the neighbour, where p goes. */
    int way = draw & 2 ? 1 : -1;  /* From p, to the other end of its segment. */
    int kind = draw / 4;
    int q = neighbour_place(searcher, p, side < 0);
    if (q < 0 || q + side < 0 || q + side > sums->last)
        return false;
    if (kind < TURNS)
        return plan_turn(sums, MIN(p, q) + (side > 0), MAX(p, q) - (side < 0), change);
    if (kind >= JOINED_GAPS)
        return plan_swap(sums, p, q + side, change);
    int end;
    if (kind < SHORT_SHIFTS) {
        end = p + way * random_below(&searcher->random,
                                     1 + random_below(&searcher->random, SHORT_SEGMENT));
    } else if (kind < JOINED_ENDS) {
        /* The other end gets a neighbour too, */
        end = neighbour_place(searcher, q + side, side < 0);
    } else {
        /* or the gap that the segment leaves is closed by neighbours. */
        end = neighbour_place(searcher, p - way, way > 0) - way;
        if ((end - p) * way < 0)
            return false;
    }
    struct piece segment = {MIN(p, end), MAX(p, end), (end - p) * side < 0};
    return segment.first > 0 && plan_shift(sums, segment, side > 0 ? q : q - 1, change);
}

/* Any distance along the route, more often a short one. */
static bool plan_blind(struct searcher *searcher, int p, struct change *change)
{
    const struct running_sums *sums = &searcher->sums;
    double part = random_unit(&searcher->random);
    int distance = 1 + (int)(part * part * part * sums->last);
    int q = random_below(&searcher->random, 2) ? p + distance : p - distance;
    if (distance > 1 && random_below(&searcher->random, 2))
        return plan_swap(sums, p, q, change);
    int more =
        random_below(&searcher->random, 4) ? 0 : random_below(&searcher->random, SHORT_SEGMENT);
    struct piece segment = {p, p + more, false};
    return plan_shift(sums, segment, q > p ? q + more : q - 1, change);
}

/* Brings each piece in turn to the end of those that are in place. */
static bool make_change(struct searcher *searcher, const struct change *change)
{
    const struct place *places = searcher->sums.places;
    const struct visit *visits = searcher->chain.visits;
    int done = places[change->before].visit;
    for (int i = 0; i < change->count; i++) {
        int before = visits[places[change->pieces[i].first].visit].previous;
        int last = places[change->pieces[i].last].visit;
        if (before != done && !mlo_shift(searcher, before, last, done))
            return false;
        done = last;
    }
    for (const struct piece *piece = change->pieces; piece < change->pieces + change->count;
         piece++)
        if (piece->turned)
            return mlo_turn_round(searcher, places[piece->first].visit, places[piece->last].visit);
    return true;
}

bool mlo_rearrange(struct searcher *searcher, int seed)
{
    const struct search_tables *tables = searcher->tables;
    struct trial *trial = &searcher->trial;
    int p = searcher->sums.place_of[seed];
    int blind_every = !tables->has_moves ? 1 : tables->model->has_load_curves ? 2 : BLIND_EVERY;
    for (int i = 0; i < TRIES; i++) {
        struct change change;
        bool blind = random_below(&searcher->random, blind_every) == 0;
        searcher->work += 15;
        if (!(blind ? plan_blind(searcher, p, &change) : plan_guided(searcher, p, &change)))
            continue;
        double estimate = mlo_estimate_pieces(searcher, change.before, change.after, change.pieces,
                                              change.count, trial->estimate_limit);

        if (estimate < trial->estimate_limit &&
            (estimate != 0 || random_below(&searcher->random, TIE_EVERY) == 0)) {
            trial->estimate = estimate;
            return make_change(searcher, &change);
        }
    }
    return false;
}
