/* Tabs: stretches of closed tracks that are never cut, as drawn or as the settings ask. */
#include "sheet/plan/neighbours.h"

/* A turn of more than 30 degrees is a corner, if it is made within a radius of so many mm. */
#define CORNER_TURN (PI / 6)
#define CORNER_RADIUS 5.0

/* A tab keeps this share of its side from a corner, but need be no further than so many mm. */
#define MARGIN_SHARE 0.25
#define WIDEST_MARGIN 25.0

/* What a tab would join its part to, the best first. */
enum footing { ON_HELD_METAL, ON_HELD_PART, ON_OTHER_METAL, FOOTINGS, ON_NOTHING = FOOTINGS };

struct tab_placer {
    struct neighbours *neighbours;
    struct arena *arena;
    int *last_tab;             /* By track, or -1. */
    ARRAY_OF(int) earlier_tab; /* By tab: the one before it on its track, or -1. */
    bool *held;                /* By track: tabs join it to metal that stays. */

    int track;
    double half;                                     /* Of the stretch that a new tab takes. */
    ARRAY_OF(struct stretch) corners, sides, places; /* The last are for the middle of a tab. */
};

static double length_of(const struct tab_placer *placer, int track)
{
    return placer->neighbours->geometry->tracks[track].length;
}

/* The least distance from one place to another, either way round. */
static double apart(double first, double second, double length)
{
    double ahead = fmod(fabs(first - second), length);
    return MIN(ahead, length - ahead);
}

/* The tool is round, so it stops half a kerf short at each end. On a curve that takes more. */
static void add_tab(struct tab_placer *placer, int track, double middle, double width)
{
    struct neighbours *neighbours = placer->neighbours;
    double length = length_of(placer, track);
    double chord = width + neighbours->preparation->prepared->set.kerf, half = chord / 2;
    for (int i = 0; i < 4; i++) {
        double made = point_distance(mlo_point_along(neighbours, track, middle - half),
                                     mlo_point_along(neighbours, track, middle + half));
        half = MIN(MIN(half + (chord - made) / 2, chord), length / 3);
    }
    double from = fmod(middle - half + length, length);
    ARRAY_ADD(placer->arena, placer->earlier_tab, placer->last_tab[track]);
    ARRAY_ADD(placer->arena, neighbours->tabs, (struct tab){{from, from + 2 * half}, track});
    if (!placer->arena->failed)
        placer->last_tab[track] = neighbours->tabs.count - 1;
}

/* The nearest place to p within `reach` on a closed track of a contour, if there is any. */
static bool find_place(const struct tab_placer *placer, int contour, struct point p, double reach,
                       int *track, double *along)
{
    const struct neighbours *neighbours = placer->neighbours;
    struct segment at = segment_line(p, p);
    struct box_search search = mlo_box_search_near(&neighbours->tree, &at, reach);
    *track = -1;
    for (int near; (near = mlo_box_next(&search)) >= 0;) {
        const struct segment *segment = &neighbours->geometry->segments.items[near];
        const struct track *owner = &neighbours->geometry->tracks[neighbours->owners[near]];
        if (owner->contour != contour || !owner->closed || mlo_segment_distance(segment, p) > reach)
            continue;
        reach = mlo_segment_distance(segment, p);
        *track = neighbours->owners[near];
        *along = distance_along(neighbours, near, mlo_segment_nearest(segment, p));
    }
    return *track >= 0;
}

/* The neighbour that has the place too, or -1. */
static int neighbour_at(const struct tab_placer *placer, int track, double along)
{
    for (int i = 0; i < placer->neighbours->facts[track].shares.count; i++) {
        const struct share *share = share_of(placer->neighbours, track, i);
        if (share->along.from <= along && along <= share->along.to)
            return share->neighbour;
    }
    return -1;
}

/* On a shared stretch, both tracks leave it out. */
static void place_tab(struct tab_placer *placer, int track, double middle, double width)
{
    const struct neighbours *neighbours = placer->neighbours;
    middle = fmod(middle, length_of(placer, track));
    add_tab(placer, track, middle, width);
    int other = neighbour_at(placer, track, middle);
    if (other >= 0 && find_place(placer, neighbours->geometry->tracks[other].contour,
                                 mlo_point_along(neighbours, track, middle),
                                 2 * neighbours->tolerance, &other, &middle))
        add_tab(placer, other, middle, width);
}

static void place_drawn_tabs(struct tab_placer *placer)
{
    const struct preparation *preparation = placer->neighbours->preparation;
    const struct layout *layout = preparation->layout;
    for (int i = 0; i < layout->tab_count; i++) {
        const struct drawn_tab *tab = &layout->tabs[i];
        struct point middle = point_scale(point_add(tab->from, tab->to), 0.5);
        double width = point_distance(tab->from, tab->to), along;
        int track;
        if (!find_place(placer, tab->contour, middle, preparation->prepared->set.kerf + width,
                        &track, &along))
            continue;
        place_tab(placer, track, along, width);
        placer->held[track] = true;
    }
}

/* Adds up the turning of short, tight stretches, so that a corner made of small lines is one. */
static void find_corners(struct tab_placer *placer)
{
    const struct neighbours *neighbours = placer->neighbours;
    const struct track *track = &neighbours->geometry->tracks[placer->track];
    const struct segment *path = neighbours->geometry->segments.items + track->first;
    struct stretch bend = {0, 0};
    double turned = 0, tight = CORNER_RADIUS + track->offset;
    placer->corners.count = 0;
    for (int i = 0; i < track->count; i++) {
        double end = distance_along(neighbours, track->first + i, 1);
        double turn = fabs(point_turn(mlo_segment_tangent(&path[i], 1),
                                      mlo_segment_tangent(&path[(i + 1) % track->count], 0)));
        bool gentle = segment_is_arc(&path[i]) ? path[i].radius > tight
                                               : segment_length(&path[i]) > tight * turn;
        if (gentle || (!segment_is_arc(&path[i]) && segment_length(&path[i]) > tight)) {
            if (turned > CORNER_TURN)
                ARRAY_ADD(placer->arena, placer->corners, bend);
            bend.from = end;
            turned = 0;
        } else {
            turned += fabs(path[i].sweep);
        }
        turned += turn;
        bend.to = end;
    }
    if (turned > CORNER_TURN)
        ARRAY_ADD(placer->arena, placer->corners, bend);
}

/* Where the middle of a tab may lie, as far as corners go. A small round part is all corner. */
static void find_sides(struct tab_placer *placer, double margin_share)
{
    double length = length_of(placer, placer->track);
    placer->sides.count = 0;
    for (int i = 0; i < placer->corners.count; i++) {
        struct stretch side = {placer->corners.items[i].to,
                               i + 1 < placer->corners.count
                                   ? placer->corners.items[i + 1].from
                                   : placer->corners.items[0].from + length};
        double margin = MIN(margin_share * (side.to - side.from), WIDEST_MARGIN) + placer->half;
        if (side.to - side.from >= 2 * margin)
            ARRAY_ADD(placer->arena, placer->sides,
                      (struct stretch){side.from + margin, side.to - margin});
    }
    if (placer->sides.count == 0 && (placer->corners.count == 0 || margin_share == 0))
        ARRAY_ADD(placer->arena, placer->sides, (struct stretch){0, length});
}

/* Beside another kerf that is not shared, a tab would lose its root. */
static enum footing footing_of(const struct tab_placer *placer, const struct track_span *span)
{
    int piece = span->pieces[0];
    if (piece == PIECE_HELD)
        return ON_HELD_METAL;
    if (piece >= placer->neighbours->geometry->track_count)
        return ON_OTHER_METAL;
    if (piece < 0 ||
        neighbour_at(placer, placer->track, (span->along.from + span->along.to) / 2) != piece)
        return ON_NOTHING;
    return placer->held[piece] ? ON_HELD_PART : ON_OTHER_METAL;
}

static void find_places(struct tab_placer *placer, enum footing footing)
{
    const struct neighbours *neighbours = placer->neighbours;
    double length = length_of(placer, placer->track);
    int spans = neighbours->facts[placer->track].spans.count;
    placer->places.count = 0;
    for (int i = 0; i < MAX(spans, 1); i++) {
        const struct track_span whole = {{0, length}, {PIECE_HELD, PIECE_HELD}};
        const struct track_span *span = spans > 0 ? span_of(neighbours, placer->track, i) : &whole;
        if (footing_of(placer, span) != footing)
            continue;
        double inset = spans > 1 ? placer->half + neighbours->reach : 0;
        for (int k = 0; k < 2 * placer->sides.count; k++) {
            struct stretch side = placer->sides.items[k / 2];
            struct stretch place = {MAX(side.from - k % 2 * length, span->along.from + inset),
                                    MIN(side.to - k % 2 * length, span->along.to - inset)};
            if (place.from <= place.to)
                ARRAY_ADD(placer->arena, placer->places, place);
        }
    }
}

/* From a place to the middle of the nearest tab. */
static double to_nearest_tab(const struct tab_placer *placer, double along)
{
    double least = HUGE_VAL;
    for (int i = placer->last_tab[placer->track]; i >= 0; i = placer->earlier_tab.items[i]) {
        struct stretch tab = placer->neighbours->tabs.items[i].along;
        least = MIN(least, apart(along, (tab.from + tab.to) / 2, length_of(placer, placer->track)));
    }
    return least;
}

/* Places a tab as near to `aim` as leaves a cut of a tab's length between it and the others. */
static bool place_near(struct tab_placer *placer, double aim)
{
    enum { TRIES = 8 };
    double length = length_of(placer, placer->track), best = -1;
    for (int i = 0; i < placer->places.count; i++) {
        struct stretch place = placer->places.items[i];
        for (int k = -1; k <= TRIES; k++) {
            double along = k < 0 ? MIN(MAX(aim, place.from), place.to)
                                 : place.from + (place.to - place.from) * k / TRIES;
            if ((best < 0 || apart(along, aim, length) < apart(best, aim, length)) &&
                to_nearest_tab(placer, along) >= 4 * placer->half)
                best = along;
        }
    }
    if (best >= 0)
        place_tab(placer, placer->track, best,
                  placer->neighbours->preparation->prepared->set.tab_width);
    return best >= 0;
}

static int tab_count(const struct tab_placer *placer)
{
    int count = 0;
    for (int i = placer->last_tab[placer->track]; i >= 0; i = placer->earlier_tab.items[i])
        count++;
    return count;
}

/* They are spread evenly from the middle of the longest place. Those that neighbours have put on
 * shared edges count, but only a tab of its own is sure to hold the part. */
static void spread_tabs(struct tab_placer *placer, enum footing footing, int wanted)
{
    double length = length_of(placer, placer->track);
    struct stretch longest = placer->places.items[0];
    for (int i = 1; i < placer->places.count; i++)
        if (placer->places.items[i].to - placer->places.items[i].from > longest.to - longest.from)
            longest = placer->places.items[i];
    for (int i = 0; i < 2 * wanted; i++) {
        double aim = fmod((longest.from + longest.to) / 2 + length * i / wanted, length);
        bool would_hold = footing < ON_OTHER_METAL && !placer->held[placer->track];
        bool served = i < wanted && to_nearest_tab(placer, aim) < length / wanted / 2;
        if ((would_hold || (tab_count(placer) < wanted && !served)) && place_near(placer, aim))
            placer->held[placer->track] |= would_hold;
    }
}

static void give_tabs(struct tab_placer *placer)
{
    struct prepared_plan *prepared = placer->neighbours->preparation->prepared;
    const struct track *track = &prepared->geometry.tracks[placer->track];
    int wanted = (int)prepared->set.tabs;
    find_corners(placer);
    /* Nearer the corners only if they do not fit otherwise. */
    for (int attempt = 0; attempt < 2 * FOOTINGS && !placer->arena->failed; attempt++) {
        if (placer->held[placer->track] && tab_count(placer) >= wanted)
            break;
        find_sides(placer, attempt < FOOTINGS ? MARGIN_SHARE : 0);
        find_places(placer, (enum footing)(attempt % FOOTINGS));
        if (placer->places.count > 0)
            spread_tabs(placer, (enum footing)(attempt % FOOTINGS), wanted);
    }
    struct point at = box_centre(prepared->geometry.layout.contours[track->contour].box);
    if (tab_count(placer) < wanted)
        mlo_warn(&prepared->warnings, "tabs", at, "contour %d at @ has room for only %d of %d tabs",
                 track->contour, tab_count(placer), wanted);
    else if (!placer->held[placer->track])
        mlo_warn(&prepared->warnings, "tabs", at,
                 "the tabs of contour %d at @ only join it to metal that comes loose",
                 track->contour);
}

static bool wants_tabs(const struct tab_placer *placer, int index)
{
    const struct prepared_plan *prepared = placer->neighbours->preparation->prepared;
    const struct track *track = &prepared->geometry.tracks[index];
    struct box box = prepared->geometry.layout.contours[track->contour].box;
    double size = MAX(box.high.x - box.low.x, box.high.y - box.low.y);
    return prepared->set.tabs > 0 && track->is_rim && !placer->held[index] &&
           (prepared->set.tabs_below == 0 || size < prepared->set.tabs_below);
}

static int compare_tabs(const void *first, const void *second)
{
    const struct tab *a = first, *b = second;
    return a->track != b->track ? a->track - b->track : mlo_compare_stretches(a, b);
}

static void settle(struct tab_placer *placer)
{
    struct neighbours *neighbours = placer->neighbours;
    struct geometry *geometry = neighbours->geometry;
    if (neighbours->tabs.count > 0)
        mlo_sort(neighbours->tabs.items, (size_t)neighbours->tabs.count, sizeof(struct tab),
                 compare_tabs);
    geometry->tabs = mlo_take_raw(&neighbours->preparation->prepared->arena,
                                  (size_t)neighbours->tabs.count, sizeof *geometry->tabs);
    geometry->tab_count = geometry->tabs ? neighbours->tabs.count : 0;
    for (int i = geometry->tab_count - 1; i >= 0; i--) {
        int index = neighbours->tabs.items[i].track;
        struct stretch along = neighbours->tabs.items[i].along;
        geometry->tabs[i] = mlo_point_along(neighbours, index, (along.from + along.to) / 2);
        struct track *track = &geometry->tracks[index];
        neighbours->facts[index].tabs.first = i;
        neighbours->facts[index].tabs.count++;
        if (placer->held[index] && geometry->freed_by[track->contour] == index) {
            track->frees = false;
            geometry->freed_by[track->contour] = -1;
        }
    }
}

bool mlo_place_tabs(struct neighbours *neighbours)
{
    struct preparation *preparation = neighbours->preparation;
    const struct plan_numbers *set = &preparation->prepared->set;
    int count = neighbours->geometry->track_count;
    if (set->tabs == 0 && preparation->layout->tab_count == 0)
        return true;
    struct tab_placer placer = {.neighbours = neighbours,
                                .arena = neighbours->arena,
                                .half = (set->tab_width + set->kerf) / 2};
    placer.last_tab = mlo_take_raw(placer.arena, (size_t)count, sizeof *placer.last_tab);
    placer.held = mlo_take(placer.arena, (size_t)count, sizeof *placer.held);
    struct keyed *order = mlo_take_raw(placer.arena, (size_t)count, sizeof *order);
    if (placer.arena->failed)
        return false;
    for (int t = 0; t < count; t++) {
        placer.last_tab[t] = -1;
        order[t] = (struct keyed){-neighbours->facts[t].step, t};
    }
    place_drawn_tabs(&placer);
    /* From the end of the safe order, each part has held metal or a held part beside it. */
    mlo_sort_keyed(order, (size_t)count);
    for (int i = 0; i < count && !placer.arena->failed; i++) {
        placer.track = order[i].index;
        if (watch_cancelled(&preparation->watch, 50))
            return false;
        if (wants_tabs(&placer, placer.track))
            give_tabs(&placer);
    }
    settle(&placer);
    return !placer.arena->failed && neighbours->geometry->tabs;
}
