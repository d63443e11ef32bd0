/* One order in which nothing is cut in loose metal, found from its end.
 *
 * A track can be the last of those not yet placed if the placed ones hold it. Placing a track never
 * makes another harder to place, so if this gets stuck, no order of whole tracks will do, as with
 * the five lines of a star. An open track is then split where the held metal ends. */
#include "sheet/plan/holding.h"
#include "sheet/plan/nearest.h"

/* Of the tracks that can be placed, those that need one pierce go first. */
enum {
    RANK_NOT_DUE,
    RANK_NOTHING_LEFT,
    RANK_LOOSE,
    RANK_PARTLY_HELD,
    RANK_SEVERAL_PIERCES,
    RANK_ONE_PIERCE
};

/* A track to be looked at again when a piece becomes held. */
struct waiter {
    int track, next;
};

struct sweep {
    struct neighbours *neighbours;
    struct holding holding; /* A track counts as done until it is placed. */
    struct ranked_points centres;
    int *first_waiter; /* By piece, or -1. That of a track's kerf serves the track itself. */
    ARRAY_OF(struct waiter) waiters;
    int *reviewed; /* By track: the step at which it was last looked at, plus one. */
};

static bool is_held(const struct neighbours *neighbours, const int pieces[2])
{
    for (int side = 0; side < 2; side++)
        if (pieces[side] == PIECE_HELD ||
            (pieces[side] >= 0 && neighbours->last_holder[pieces[side]] >= 0))
            return true;
    return false;
}

static bool can_end_at(struct sweep *sweep, double end)
{
    struct holding *holding = &sweep->holding;
    sweep->neighbours->facts[holding->track].safe_end = end;
    mlo_holding_end_at(holding, end);
    for (int i = 0; i < holding->needs.count; i++)
        if (!is_held(sweep->neighbours, holding->needs.items[i].pieces))
            return false;
    return true;
}

/* The middle of the longest held span; one beside scrap if there is any, for the sake of leads. */
static double best_end(const struct sweep *sweep, int track)
{
    const struct neighbours *neighbours = sweep->neighbours;
    double best = 0, end = 0;
    for (int i = 0; i < neighbours->facts[track].spans.count; i++) {
        const struct track_span *span = span_of(neighbours, track, i);
        double middle = 0;
        double grip = is_held(neighbours, span->pieces)
                          ? mlo_holding_grip(&sweep->holding, span, &middle)
                          : 0;
        if (grip > 0 && span->pieces[0] == PIECE_HELD)
            grip += neighbours->geometry->tracks[track].length;
        if (grip > best) {
            best = grip;
            end = middle;
        }
    }
    return end;
}

static bool has_metal(const struct neighbours *neighbours, const struct track_span *span)
{
    return piece_is_metal(neighbours, span->pieces[0]) &&
           piece_is_metal(neighbours, span->pieces[1]);
}

static bool has_a_held_span(const struct neighbours *neighbours, int track)
{
    for (int i = 0; i < neighbours->facts[track].spans.count; i++) {
        const struct track_span *span = span_of(neighbours, track, i);
        if (has_metal(neighbours, span) && is_held(neighbours, span->pieces))
            return true;
    }
    return false;
}

static int rank_of(struct sweep *sweep, int index)
{
    const struct track *track = &sweep->neighbours->geometry->tracks[index];
    struct holding *holding = &sweep->holding;
    if (!holding->done[index] || (track->above >= 0 && holding->done[track->above]))
        return RANK_NOT_DUE;
    (void)watch_cancelled(&sweep->neighbours->preparation->watch,
                          1 + sweep->neighbours->facts[index].spans.count);
    mlo_holding_begin(holding, index);
    if (holding->left.count == 0)
        return RANK_NOTHING_LEFT;
    bool safe = track->closed ? can_end_at(sweep, best_end(sweep, index))
                              : can_end_at(sweep, track->length) || can_end_at(sweep, 0);
    if (!safe)
        return !track->closed && has_a_held_span(sweep->neighbours, index) ? RANK_PARTLY_HELD
                                                                           : RANK_LOOSE;
    return holding->left.count > 1 ? RANK_SEVERAL_PIERCES : RANK_ONE_PIERCE;
}

static void wait_for(struct sweep *sweep, int piece, int track)
{
    int first = piece >= 0 ? sweep->first_waiter[piece] : -1;
    if (piece < 0 || (first >= 0 && sweep->waiters.items[first].track == track))
        return;
    ARRAY_ADD(sweep->neighbours->arena, sweep->waiters, (struct waiter){track, first});
    if (!sweep->neighbours->arena->failed)
        sweep->first_waiter[piece] = sweep->waiters.count - 1;
}

static void list_waiters(struct sweep *sweep, int track)
{
    const struct neighbours *neighbours = sweep->neighbours;
    const struct track_facts *facts = &neighbours->facts[track];
    wait_for(sweep, neighbours->geometry->tracks[track].above, track);
    for (int i = 0; i < facts->shares.count; i++)
        wait_for(sweep, share_of(neighbours, track, i)->neighbour, track);
    for (int i = 0; i < 2 * facts->spans.count; i++)
        wait_for(sweep, span_of(neighbours, track, i / 2)->pieces[i % 2], track);
}

static void wake(struct sweep *sweep, int piece, int step)
{
    for (int i = sweep->first_waiter[piece]; i >= 0; i = sweep->waiters.items[i].next) {
        int track = sweep->waiters.items[i].track;
        if (sweep->reviewed[track] != step + 1)
            mlo_ranked_set(&sweep->centres, track, rank_of(sweep, track));
        sweep->reviewed[track] = step + 1;
    }
    sweep->first_waiter[piece] = -1;
}

static bool bounds(const struct neighbours *neighbours, int track, int piece)
{
    struct range holders = neighbours->holders_of[piece];
    for (int i = 0; i < holders.count; i++)
        if (neighbours->holders.items[holders.first + i] == track)
            return true;
    return false;
}

static void place(struct sweep *sweep, int track, int step)
{
    struct neighbours *neighbours = sweep->neighbours;
    struct track_facts *facts = &neighbours->facts[track];
    facts->step = step;
    sweep->holding.done[track] = false;
    mlo_ranked_set(&sweep->centres, track, RANK_NOT_DUE);
    neighbours->last_holder[track] = track;
    for (int i = 0; i < 2 * facts->spans.count; i++) {
        int piece = span_of(neighbours, track, i / 2)->pieces[i % 2];
        if (piece >= 0 && neighbours->last_holder[piece] < 0 && bounds(neighbours, track, piece))
            neighbours->last_holder[piece] = track;
    }
    wake(sweep, track, step);
    for (int i = 0; i < 2 * facts->spans.count; i++) {
        int piece = span_of(neighbours, track, i / 2)->pieces[i % 2];
        if (piece >= 0 && neighbours->last_holder[piece] == track)
            wake(sweep, piece, step);
    }
}

/* Between two spans of which just one is held, it crosses another kerf. */
static void note_splits(struct neighbours *neighbours, int track)
{
    const struct track_span *after = NULL;
    for (int i = neighbours->facts[track].spans.count - 1; i >= 0; i--) {
        const struct track_span *span = span_of(neighbours, track, i);
        if (!has_metal(neighbours, span))
            continue;
        if (after && is_held(neighbours, span->pieces) != is_held(neighbours, after->pieces))
            ARRAY_ADD(neighbours->arena, neighbours->splits,
                      (struct keyed){(span->along.to + after->along.from) / 2, track});
        after = span;
    }
}

static bool begin(struct sweep *sweep)
{
    struct neighbours *neighbours = sweep->neighbours;
    const struct geometry *geometry = neighbours->geometry;
    struct arena *arena = neighbours->arena;
    size_t tracks = (size_t)geometry->track_count, pieces = (size_t)neighbours->piece_count;
    struct box *centres = mlo_take_raw(arena, tracks, sizeof *centres);
    sweep->reviewed = mlo_take(arena, tracks, sizeof *sweep->reviewed);
    sweep->first_waiter = mlo_take_raw(arena, pieces, sizeof *sweep->first_waiter);
    neighbours->last_holder = mlo_take_raw(arena, pieces, sizeof *neighbours->last_holder);
    if (!mlo_holding_init(&sweep->holding, neighbours))
        return false;
    for (size_t piece = 0; piece < pieces; piece++)
        sweep->first_waiter[piece] = neighbours->last_holder[piece] = -1;
    for (int t = 0; t < geometry->track_count; t++) {
        centres[t] = box_at(box_centre(geometry->layout.contours[geometry->tracks[t].contour].box));
        sweep->holding.done[t] = true;
        list_waiters(sweep, t);
    }
    return !arena->failed &&
           mlo_ranked_build(&sweep->centres, arena, centres, geometry->track_count);
}

static bool find_safe_order(struct neighbours *neighbours)
{
    struct sweep sweep = {.neighbours = neighbours};
    struct watch *watch = &neighbours->preparation->watch;
    if (neighbours->spans.count == 0)
        return true;
    if (!begin(&sweep))
        return false;
    for (int t = 0; t < neighbours->geometry->track_count; t++)
        mlo_ranked_set(&sweep.centres, t, rank_of(&sweep, t));
    /* A front that moves towards one corner leaves each part its edges on that side, in one leg. */
    struct point corner = far_corner(neighbours->preparation->prepared);
    for (int step = neighbours->geometry->track_count - 1; step >= 0; step--) {
        if (watch_cancelled(watch, 20))
            return false;
        int track = mlo_ranked_nearest(&sweep.centres, corner);
        if (!neighbours->geometry->tracks[track].closed &&
            rank_of(&sweep, track) == RANK_PARTLY_HELD)
            note_splits(neighbours, track);
        place(&sweep, track, step);
    }
    return !neighbours->arena->failed;
}

/* The far part becomes a new track beside the old one. The segment that is divided stays with the
 * near part, and all that follow move up by one. */
static bool split_track(struct geometry *geometry, int index, double distance)
{
    struct segment_list *segments = &geometry->segments;
    segments_add(segments, segments->items[0]);
    if (segments->failed ||
        !mlo_grow(segments->memory, (void *)&geometry->tracks, &geometry->track_capacity,
                  (size_t)geometry->track_count + 1, sizeof *geometry->tracks))
        return false;
    struct track *near = &geometry->tracks[index], far = *near;
    int at = near->first;
    for (; at + 1 < near->first + near->count && distance > segment_length(&segments->items[at]);
         at++)
        distance -= segment_length(&segments->items[at]);
    struct segment divided = segments->items[at];
    /* Neither side may be left without length. */
    double place = MAX(MIN(distance / segment_length(&divided), 0.999), 0.001);
    memmove(segments->items + at + 1, segments->items + at,
            (size_t)(segments->count - 1 - at) * sizeof divided);
    segments->items[at] = mlo_segment_slice(&divided, 0, place);
    segments->items[at + 1] = mlo_segment_slice(&divided, place, 1);
    for (int t = 0; t < geometry->track_count; t++)
        geometry->tracks[t].first += geometry->tracks[t].first > at;
    far.first = at + 1;
    far.count -= at - near->first;
    near->count = at + 1 - near->first;
    near->length = mlo_path_length(segments->items + near->first, near->count);
    far.length = mlo_path_length(segments->items + far.first, far.count);
    geometry->tracks[geometry->track_count++] = far;
    return true;
}

bool mlo_plan_neighbours(struct preparation *preparation)
{
    /* Each round takes memory and as much time as the first, and nearly always one is enough. */
    enum { MOST_ROUNDS = 6 };
    struct neighbours *neighbours = preparation->neighbours;
    for (int round = 1;; round++) {
        if (!mlo_find_pieces(neighbours) || !find_safe_order(neighbours))
            return false;
        if (neighbours->splits.count == 0 || round == MOST_ROUNDS || preparation->watch.late)
            return mlo_place_tabs(neighbours);
        for (int i = 0; i < neighbours->splits.count; i++)
            if (watch_cancelled(&preparation->watch, 1000) ||
                !split_track(neighbours->geometry, neighbours->splits.items[i].index,
                             neighbours->splits.items[i].key))
                return false;
        if (!mlo_plan_number_forest(preparation) || !mlo_find_shares(neighbours, preparation))
            return false;
    }
}
