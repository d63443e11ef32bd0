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

struct tabber {
    struct neighbours *neighbours;
    struct arena *arena;
    int *last_tab;             /* By track, or -1. */
    ARRAY_OF(int) earlier_tab; /* By tab: the one before it on its track, or -1. */
    bool *held;                /* By track: tabs join it to metal that stays. */

    int track;
    double half;                                     /* Of the stretch that a new tab takes. */
    ARRAY_OF(struct stretch) corners, sides, places; /* The last are for the middle of a tab. */
};

static double length_of(const struct tabber *tabber, int track)
{
    return tabber->neighbours->geometry->tracks[track].length;
}

/* The least distance from one place to another, either way round. */
static double apart(double first, double second, double length)
{
    double ahead = fmod(fabs(first - second), length);
    return MIN(ahead, length - ahead);
}

/* The tool is round, so it stops half a kerf short at each end. On a curve that takes more. */
static void add_tab(struct tabber *tabber, int track, double middle, double width)
{
    struct neighbours *neighbours = tabber->neighbours;
    double length = length_of(tabber, track);
    double chord = width + neighbours->preparation->prepared->set.kerf, half = chord / 2;
    for (int i = 0; i < 4; i++) {
        double made = point_distance(mlo_point_along(neighbours, track, middle - half),
                                     mlo_point_along(neighbours, track, middle + half));
        half = MIN(MIN(half + (chord - made) / 2, chord), length / 3);
    }
    double from = fmod(middle - half + length, length);
    ARRAY_ADD(tabber->arena, tabber->earlier_tab, tabber->last_tab[track]);
    ARRAY_ADD(tabber->arena, neighbours->tabs, (struct tab){{from, from + 2 * half}, track});
    if (!tabber->arena->failed)
        tabber->last_tab[track] = neighbours->tabs.count - 1;
}

/* The nearest place to p within `reach` on a closed track of a contour, if there is any. */
static bool find_place(const struct tabber *tabber, int contour, struct point p, double reach,
                       int *track, double *along)
{
    const struct neighbours *neighbours = tabber->neighbours;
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
static int neighbour_at(const struct tabber *tabber, int track, double along)
{
    for (int i = 0; i < tabber->neighbours->facts[track].shares.count; i++) {
        const struct share *share = share_of(tabber->neighbours, track, i);
        if (share->along.from <= along && along <= share->along.to)
            return share->neighbour;
    }
    return -1;
}

/* On a shared stretch, both tracks leave it out. */
static void place_tab(struct tabber *tabber, int track, double middle, double width)
{
    const struct neighbours *neighbours = tabber->neighbours;
    middle = fmod(middle, length_of(tabber, track));
    add_tab(tabber, track, middle, width);
    int other = neighbour_at(tabber, track, middle);
    if (other >= 0 && find_place(tabber, neighbours->geometry->tracks[other].contour,
                                 mlo_point_along(neighbours, track, middle),
                                 2 * neighbours->tolerance, &other, &middle))
        add_tab(tabber, other, middle, width);
}

static void place_drawn_tabs(struct tabber *tabber)
{
    const struct preparation *preparation = tabber->neighbours->preparation;
    const struct layout *layout = preparation->layout;
    for (int i = 0; i < layout->tab_count; i++) {
        const struct drawn_tab *tab = &layout->tabs[i];
        struct point middle = point_scale(point_add(tab->from, tab->to), 0.5);
        double width = point_distance(tab->from, tab->to), along;
        int track;
        if (!find_place(tabber, tab->contour, middle, preparation->prepared->set.kerf + width,
                        &track, &along))
            continue;
        place_tab(tabber, track, along, width);
        tabber->held[track] = true;
    }
}

/* Adds up the turning of short, tight stretches, so that a corner made of small lines is one. */
static void find_corners(struct tabber *tabber)
{
    const struct neighbours *neighbours = tabber->neighbours;
    const struct track *track = &neighbours->geometry->tracks[tabber->track];
    const struct segment *path = neighbours->geometry->segments.items + track->first;
    struct stretch bend = {0, 0};
    double turned = 0, tight = CORNER_RADIUS + track->offset;
    tabber->corners.count = 0;
    for (int i = 0; i < track->count; i++) {
        double end = distance_along(neighbours, track->first + i, 1);
        double turn = fabs(point_turn(mlo_segment_tangent(&path[i], 1),
                                      mlo_segment_tangent(&path[(i + 1) % track->count], 0)));
        bool gentle = segment_is_arc(&path[i]) ? path[i].radius > tight
                                               : segment_length(&path[i]) > tight * turn;
        if (gentle || (!segment_is_arc(&path[i]) && segment_length(&path[i]) > tight)) {
            if (turned > CORNER_TURN)
                ARRAY_ADD(tabber->arena, tabber->corners, bend);
            bend.from = end;
            turned = 0;
        } else {
            turned += fabs(path[i].sweep);
        }
        turned += turn;
        bend.to = end;
    }
    if (turned > CORNER_TURN)
        ARRAY_ADD(tabber->arena, tabber->corners, bend);
}

/* Where the middle of a tab may lie, as far as corners go. A small round part is all corner. */
static void find_sides(struct tabber *tabber, double margin_share)
{
    double length = length_of(tabber, tabber->track);
    tabber->sides.count = 0;
    for (int i = 0; i < tabber->corners.count; i++) {
        struct stretch side = {tabber->corners.items[i].to,
                               i + 1 < tabber->corners.count
                                   ? tabber->corners.items[i + 1].from
                                   : tabber->corners.items[0].from + length};
        double margin = MIN(margin_share * (side.to - side.from), WIDEST_MARGIN) + tabber->half;
        if (side.to - side.from >= 2 * margin)
            ARRAY_ADD(tabber->arena, tabber->sides,
                      (struct stretch){side.from + margin, side.to - margin});
    }
    if (tabber->sides.count == 0 && (tabber->corners.count == 0 || margin_share == 0))
        ARRAY_ADD(tabber->arena, tabber->sides, (struct stretch){0, length});
}

/* Beside another kerf that is not shared, a tab would lose its root. */
static enum footing footing_of(const struct tabber *tabber, const struct track_span *span)
{
    int piece = span->pieces[0];
    if (piece == PIECE_HELD)
        return ON_HELD_METAL;
    if (piece >= tabber->neighbours->geometry->track_count)
        return ON_OTHER_METAL;
    if (piece < 0 ||
        neighbour_at(tabber, tabber->track, (span->along.from + span->along.to) / 2) != piece)
        return ON_NOTHING;
    return tabber->held[piece] ? ON_HELD_PART : ON_OTHER_METAL;
}

static void find_places(struct tabber *tabber, enum footing footing)
{
    const struct neighbours *neighbours = tabber->neighbours;
    double length = length_of(tabber, tabber->track);
    int spans = neighbours->facts[tabber->track].spans.count;
    tabber->places.count = 0;
    for (int i = 0; i < MAX(spans, 1); i++) {
        const struct track_span whole = {{0, length}, {PIECE_HELD, PIECE_HELD}};
        const struct track_span *span = spans > 0 ? span_of(neighbours, tabber->track, i) : &whole;
        if (footing_of(tabber, span) != footing)
            continue;
        double inset = spans > 1 ? tabber->half + neighbours->reach : 0;
        for (int k = 0; k < 2 * tabber->sides.count; k++) {
            struct stretch side = tabber->sides.items[k / 2];
            struct stretch place = {MAX(side.from - k % 2 * length, span->along.from + inset),
                                    MIN(side.to - k % 2 * length, span->along.to - inset)};
            if (place.from <= place.to)
                ARRAY_ADD(tabber->arena, tabber->places, place);
        }
    }
}

/* From a place to the middle of the nearest tab. */
static double to_nearest_tab(const struct tabber *tabber, double along)
{
    double least = HUGE_VAL;
    for (int i = tabber->last_tab[tabber->track]; i >= 0; i = tabber->earlier_tab.items[i]) {
        struct stretch tab = tabber->neighbours->tabs.items[i].along;
        least = MIN(least, apart(along, (tab.from + tab.to) / 2, length_of(tabber, tabber->track)));
    }
    return least;
}

/* Places a tab as near to `aim` as leaves a cut of a tab's length between it and the others. */
static bool place_near(struct tabber *tabber, double aim)
{
    enum { TRIES = 8 };
    double length = length_of(tabber, tabber->track), best = -1;
    for (int i = 0; i < tabber->places.count; i++) {
        struct stretch place = tabber->places.items[i];
        for (int k = -1; k <= TRIES; k++) {
            double along = k < 0 ? MIN(MAX(aim, place.from), place.to)
                                 : place.from + (place.to - place.from) * k / TRIES;
            if ((best < 0 || apart(along, aim, length) < apart(best, aim, length)) &&
                to_nearest_tab(tabber, along) >= 4 * tabber->half)
                best = along;
        }
    }
    if (best >= 0)
        place_tab(tabber, tabber->track, best,
                  tabber->neighbours->preparation->prepared->set.tab_width);
    return best >= 0;
}

static int tab_count(const struct tabber *tabber)
{
    int count = 0;
    for (int i = tabber->last_tab[tabber->track]; i >= 0; i = tabber->earlier_tab.items[i])
        count++;
    return count;
}

/* They are spread evenly from the middle of the longest place. Those that neighbours have put on
 * shared edges count, but only a tab of its own is sure to hold the part. */
static void spread_tabs(struct tabber *tabber, enum footing footing, int wanted)
{
    double length = length_of(tabber, tabber->track);
    struct stretch longest = tabber->places.items[0];
    for (int i = 1; i < tabber->places.count; i++)
        if (tabber->places.items[i].to - tabber->places.items[i].from > longest.to - longest.from)
            longest = tabber->places.items[i];
    for (int i = 0; i < 2 * wanted; i++) {
        double aim = fmod((longest.from + longest.to) / 2 + length * i / wanted, length);
        bool would_hold = footing < ON_OTHER_METAL && !tabber->held[tabber->track];
        bool served = i < wanted && to_nearest_tab(tabber, aim) < length / wanted / 2;
        if ((would_hold || (tab_count(tabber) < wanted && !served)) && place_near(tabber, aim))
            tabber->held[tabber->track] |= would_hold;
    }
}

static void give_tabs(struct tabber *tabber)
{
    struct prepared_plan *prepared = tabber->neighbours->preparation->prepared;
    const struct track *track = &prepared->geometry.tracks[tabber->track];
    int wanted = (int)prepared->set.tabs;
    find_corners(tabber);
    /* Nearer the corners only if they do not fit otherwise. */
    for (int attempt = 0; attempt < 2 * FOOTINGS && !tabber->arena->failed; attempt++) {
        if (tabber->held[tabber->track] && tab_count(tabber) >= wanted)
            break;
        find_sides(tabber, attempt < FOOTINGS ? MARGIN_SHARE : 0);
        find_places(tabber, (enum footing)(attempt % FOOTINGS));
        if (tabber->places.count > 0)
            spread_tabs(tabber, (enum footing)(attempt % FOOTINGS), wanted);
    }
    struct point at = box_centre(prepared->geometry.layout.contours[track->contour].box);
    if (tab_count(tabber) < wanted)
        mlo_warn(&prepared->warnings, "tabs", at, "contour %d at @ has room for only %d of %d tabs",
                 track->contour, tab_count(tabber), wanted);
    else if (!tabber->held[tabber->track])
        mlo_warn(&prepared->warnings, "tabs", at,
                 "the tabs of contour %d at @ only join it to metal that comes loose",
                 track->contour);
}

static bool wants_tabs(const struct tabber *tabber, int index)
{
    const struct prepared_plan *prepared = tabber->neighbours->preparation->prepared;
    const struct track *track = &prepared->geometry.tracks[index];
    struct box box = prepared->geometry.layout.contours[track->contour].box;
    double size = MAX(box.high.x - box.low.x, box.high.y - box.low.y);
    return prepared->set.tabs > 0 && track->is_rim && !tabber->held[index] &&
           (prepared->set.tabs_below == 0 || size < prepared->set.tabs_below);
}

static int compare_tabs(const void *first, const void *second)
{
    const struct tab *a = first, *b = second;
    return a->track != b->track ? a->track - b->track : mlo_compare_stretches(a, b);
}

static void settle(struct tabber *tabber)
{
    struct neighbours *neighbours = tabber->neighbours;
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
        if (tabber->held[index] && geometry->freed_by[track->contour] == index) {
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
    struct tabber tabber = {.neighbours = neighbours,
                            .arena = neighbours->arena,
                            .half = (set->tab_width + set->kerf) / 2};
    tabber.last_tab = mlo_take_raw(tabber.arena, (size_t)count, sizeof *tabber.last_tab);
    tabber.held = mlo_take(tabber.arena, (size_t)count, sizeof *tabber.held);
    struct keyed *order = mlo_take_raw(tabber.arena, (size_t)count, sizeof *order);
    if (tabber.arena->failed)
        return false;
    for (int t = 0; t < count; t++) {
        tabber.last_tab[t] = -1;
        order[t] = (struct keyed){-neighbours->facts[t].step, t};
    }
    place_drawn_tabs(&tabber);
    /* From the end of the safe order, each part has held metal or a held part beside it. */
    mlo_sort_keyed(order, (size_t)count);
    for (int i = 0; i < count && !tabber.arena->failed; i++) {
        tabber.track = order[i].index;
        if (watch_cancelled(&preparation->watch, 50))
            return false;
        if (wants_tabs(&tabber, tabber.track))
            give_tabs(&tabber);
    }
    settle(&tabber);
    return !tabber.arena->failed && neighbours->geometry->tabs;
}
