/* One order in which nothing is cut in loose metal, found from its end.
 *
 * A track can be the last of those not yet placed if the placed ones hold it. Placing a track never
 * makes another harder to place, so if this gets stuck, no order of whole tracks will do. */
#include "sheet/plan/holding.h"
#include "sheet/plan/nearest.h"

/* Of the tracks that can be placed, those that need one pierce go first. */
enum { RANK_NOT_DUE, RANK_NOTHING_LEFT, RANK_LOOSE, RANK_SEVERAL_PIERCES, RANK_ONE_PIERCE };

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
    sweep->neighbours->standings[holding->track].safe_end = end;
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
    for (int i = 0; i < neighbours->standings[track].spans.count; i++) {
        const struct span *span = span_of(neighbours, track, i);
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

static int rank_of(struct sweep *sweep, int index)
{
    const struct track *track = &sweep->neighbours->geometry->tracks[index];
    struct holding *holding = &sweep->holding;
    if (!holding->done[index] || (track->above >= 0 && holding->done[track->above]))
        return RANK_NOT_DUE;
    (void)watch_cancelled(&sweep->neighbours->preparation->watch,
                          1 + sweep->neighbours->standings[index].spans.count);
    mlo_holding_begin(holding, index);
    if (holding->left.count == 0)
        return RANK_NOTHING_LEFT;
    bool safe = track->closed ? can_end_at(sweep, best_end(sweep, index))
                              : can_end_at(sweep, track->length) || can_end_at(sweep, 0);
    return !safe ? RANK_LOOSE : holding->left.count > 1 ? RANK_SEVERAL_PIERCES : RANK_ONE_PIERCE;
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
    const struct standing *standing = &neighbours->standings[track];
    wait_for(sweep, neighbours->geometry->tracks[track].above, track);
    for (int i = 0; i < standing->shares.count; i++)
        wait_for(sweep, share_of(neighbours, track, i)->neighbour, track);
    for (int i = 0; i < 2 * standing->spans.count; i++)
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
    struct standing *standing = &neighbours->standings[track];
    standing->step = step;
    sweep->holding.done[track] = false;
    mlo_ranked_set(&sweep->centres, track, RANK_NOT_DUE);
    neighbours->last_holder[track] = track;
    for (int i = 0; i < 2 * standing->spans.count; i++) {
        int piece = span_of(neighbours, track, i / 2)->pieces[i % 2];
        if (piece >= 0 && neighbours->last_holder[piece] < 0 && bounds(neighbours, track, piece))
            neighbours->last_holder[piece] = track;
    }
    wake(sweep, track, step);
    for (int i = 0; i < 2 * standing->spans.count; i++) {
        int piece = span_of(neighbours, track, i / 2)->pieces[i % 2];
        if (piece >= 0 && neighbours->last_holder[piece] == track)
            wake(sweep, piece, step);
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
    /* A front that moves towards one corner leaves each part its edges on that side, in one run. */
    struct point corner = far_corner(neighbours->preparation->prepared);
    for (int step = neighbours->geometry->track_count - 1; step >= 0; step--) {
        if (watch_cancelled(watch, 20))
            return false;
        place(&sweep, mlo_ranked_nearest(&sweep.centres, corner), step);
    }
    return !neighbours->arena->failed;
}

bool mlo_plan_neighbours(struct preparation *preparation)
{
    struct neighbours *neighbours = preparation->neighbours;
    return mlo_find_pieces(neighbours) && find_safe_order(neighbours) && mlo_place_tabs(neighbours);
}
