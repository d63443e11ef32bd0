#include "sheet/plan/borders.h"

/* A stretch of an edge that lies in a track's kerf; or of a track that has a piece beside it. */
struct cover {
    struct stretch stretch;
    int by;
};

/* Along one side of one track. */
struct edge_walk {
    struct neighbours *neighbours;
    struct borders *borders;
    int track;
    int side;       /* 0 outside a closed track, and 1 inside it. */
    double left;    /* 1 on the left of the track, and -1 on its right. */
    bool on_border; /* No other kerf has come between the last border and here. */
    ARRAY_OF(struct cover) covers, beside[2];
    ARRAY_OF(struct keyed) events;
};

/* Where two closed tracks coincide, so do their edges, and just one of each two must be kept. It is
 * the one on the side of its own track's part or slug. Other edges may cross at a slight angle, so
 * any slack would move their ends far apart. */
static double covering_reach(const struct edge_walk *walk, int other)
{
    const struct neighbours *neighbours = walk->neighbours;
    const struct track *own = &neighbours->geometry->tracks[walk->track];
    const struct track *beside = &neighbours->geometry->tracks[other];
    if (other != walk->track && !(own->closed && beside->closed))
        return neighbours->reach - 10 * HAIR;
    bool yields = other != walk->track && (walk->side == 1) == track_is_below(beside, own);
    return neighbours->reach + (yields ? 1 : -1) * (neighbours->tolerance + HAIR);
}

static int compare_covers(const void *first, const void *second)
{
    const struct cover *a = first, *b = second;
    return a->by != b->by ? a->by - b->by : mlo_compare_stretches(a, b);
}

static void find_covers(struct edge_walk *walk, const struct segment *edge, int source)
{
    struct neighbours *neighbours = walk->neighbours;
    walk->covers.count = 0;
    struct box_search search =
        mlo_box_search_near(&neighbours->tree, edge, neighbours->reach + 2 * neighbours->tolerance);
    for (int near; (near = mlo_box_next(&search)) >= 0;) {
        int other = neighbours->owners[near];
        if (near == source || neighbours->geometry->tracks[other].role == MEGALO_ROLE_MARK)
            continue;
        if (!mlo_neighbours_spend(neighbours, WORK_TO_MEASURE))
            return;
        struct stretch stretches[MOST_NEAR_STRETCHES];
        int count = mlo_stretches_near(edge, &neighbours->geometry->segments.items[near],
                                       covering_reach(walk, other), stretches);
        for (int i = 0; i < count; i++)
            ARRAY_ADD(neighbours->arena, walk->covers, (struct cover){stretches[i], other});
    }
}

/* Lists where each track's cover begins, as 2 x track, and ends, as one more. */
static void list_events(struct edge_walk *walk)
{
    struct arena *arena = walk->neighbours->arena;
    const struct cover *covers = walk->covers.items;
    walk->events.count = 0;
    if (walk->covers.count == 0)
        return;
    mlo_sort(walk->covers.items, (size_t)walk->covers.count, sizeof *covers, compare_covers);
    for (int i = 0; i < walk->covers.count;) {
        struct cover whole = covers[i++];
        for (; i < walk->covers.count && covers[i].by == whole.by &&
               covers[i].stretch.from <= whole.stretch.to;
             i++)
            whole.stretch.to = MAX(whole.stretch.to, covers[i].stretch.to);
        ARRAY_ADD(arena, walk->events, (struct keyed){whole.stretch.from, 2 * whole.by});
        ARRAY_ADD(arena, walk->events, (struct keyed){whole.stretch.to, 2 * whole.by + 1});
    }
    mlo_sort_keyed(walk->events.items, (size_t)walk->events.count);
}

/* Returns the piece that the border stands for. At an inner corner, the two edges stop a little
 * past each other, and still make one border. */
static int extend_border(struct edge_walk *walk, struct segment edge)
{
    struct neighbours *neighbours = walk->neighbours;
    struct borders *borders = walk->borders;
    struct point last = walk->on_border ? ARRAY_LAST(borders->edges).end : edge.start;
    double jump = point_distance(last, edge.start);
    if (!walk->on_border || jump > neighbours->reach / 2) {
        bool closed = neighbours->geometry->tracks[walk->track].closed;
        ARRAY_ADD(
            neighbours->arena, borders->list,
            (struct border){{borders->edges.count, 0}, walk->track, closed && walk->side == 1});
    } else if (jump > 0) {
        ARRAY_ADD(neighbours->arena, borders->edges, segment_line(last, edge.start));
    }
    ARRAY_ADD(neighbours->arena, borders->edges, edge);
    walk->on_border = !neighbours->arena->failed;
    if (!walk->on_border)
        return PIECE_NONE;
    struct border *border = &ARRAY_LAST(borders->list);
    border->edges.count = borders->edges.count - border->edges.first;
    return neighbours->geometry->track_count + borders->list.count - 1;
}

static void note_beside(struct edge_walk *walk, struct stretch along, int piece)
{
    if (along.to <= along.from)
        return;
    if (walk->beside[walk->side].count > 0 && ARRAY_LAST(walk->beside[walk->side]).by == piece)
        ARRAY_LAST(walk->beside[walk->side]).stretch.to = along.to;
    else
        ARRAY_ADD(walk->neighbours->arena, walk->beside[walk->side], (struct cover){along, piece});
}

/* Follows the edge that lies beside the stretch `along` of the segment `source`. */
static void follow_edge(struct edge_walk *walk, struct segment edge, int source,
                        struct stretch along)
{
    find_covers(walk, &edge, source);
    list_events(walk);
    int depth = 0, only = 0; /* The tracks that cover this place: how many, and all by XOR. */
    double from = 0, length = along.to - along.from;
    for (int i = 0; i <= walk->events.count; i++) {
        double to = i < walk->events.count ? walk->events.items[i].key : 1;
        if ((to - from) * segment_length(&edge) > HAIR) {
            int piece = PIECE_NONE;
            if (depth == 0)
                piece = extend_border(walk, mlo_segment_slice(&edge, from, to));
            else if (depth > 1 || only != walk->track)
                walk->on_border = false;
            if (depth == 1 && only != walk->track)
                piece = only;
            note_beside(walk,
                        (struct stretch){along.from + from * length, along.from + to * length},
                        piece);
        }
        if (i < walk->events.count) {
            depth += walk->events.items[i].index % 2 ? -1 : 1;
            only ^= walk->events.items[i].index / 2;
        }
        from = to;
    }
}

/* The edge goes round a corner or an end of the track on an arc. */
static void follow_round(struct edge_walk *walk, int source, double place, double left,
                         double sweep)
{
    const struct segment *segment = &walk->neighbours->geometry->segments.items[source];
    struct point centre = mlo_segment_at(segment, place);
    struct point start = point_step(centre, point_left(mlo_segment_tangent(segment, place)),
                                    left * walk->neighbours->reach);
    follow_edge(walk, mlo_segment_arc(centre, start, sweep), source, (struct stretch){0, 0});
}

static void follow_segment(struct edge_walk *walk, int index)
{
    const struct neighbours *neighbours = walk->neighbours;
    const struct track *track = &neighbours->geometry->tracks[walk->track];
    const struct segment *path = neighbours->geometry->segments.items + track->first;
    int source = track->first + index;
    struct stretch along = {neighbours->starts[source], distance_along(neighbours, source, 1)};
    struct segment edge;
    if (mlo_segment_shift(&path[index], walk->left * neighbours->reach, &edge))
        follow_edge(walk, edge, source, along);
    else
        note_beside(walk, along, PIECE_NONE);
    if (index + 1 == track->count && !track->closed)
        return;
    double turn = point_turn(mlo_segment_tangent(&path[index], 1),
                             mlo_segment_tangent(&path[(index + 1) % track->count], 0));
    if (-walk->left * turn * neighbours->reach > neighbours->tolerance)
        follow_round(walk, source, 1, walk->left, turn);
}

static void walk_side(struct edge_walk *walk)
{
    struct borders *borders = walk->borders;
    const struct track *track = &walk->neighbours->geometry->tracks[walk->track];
    int first_border = borders->list.count;
    walk->on_border = false;
    walk->beside[walk->side].count = 0;
    if (!track->closed && walk->left < 0)
        follow_round(walk, track->first, 0, 1, PI);
    for (int i = 0; i < track->count && !walk->neighbours->gave_up; i++)
        follow_segment(walk, i);
    if (!track->closed && walk->left > 0)
        follow_round(walk, track->first + track->count - 1, 1, 1, -PI);
    for (int i = first_border; walk->left < 0 && i < borders->list.count; i++)
        mlo_path_reverse(borders->edges.items + borders->list.items[i].edges.first,
                         borders->list.items[i].edges.count);
}

/* A span ends wherever the metal changes on either side. */
static void add_spans(struct edge_walk *walk)
{
    struct neighbours *neighbours = walk->neighbours;
    struct range *spans = &neighbours->facts[walk->track].spans;
    spans->first = neighbours->spans.count;
    double from = 0;
    for (int i = 0, k = 0; i < walk->beside[0].count && k < walk->beside[1].count;) {
        struct cover outer = walk->beside[0].items[i], inner = walk->beside[1].items[k];
        double to = MIN(outer.stretch.to, inner.stretch.to);
        ARRAY_ADD(neighbours->arena, neighbours->spans,
                  (struct track_span){{from, to}, {outer.by, inner.by}});
        i += outer.stretch.to <= to;
        k += inner.stretch.to <= to;
        from = to;
    }
    spans->count = neighbours->spans.count - spans->first;
}

void mlo_find_borders(struct neighbours *neighbours, struct borders *borders)
{
    const struct geometry *geometry = neighbours->geometry;
    struct edge_walk walk = {.neighbours = neighbours, .borders = borders};
    for (; walk.track < geometry->track_count && !neighbours->gave_up && !neighbours->arena->failed;
         walk.track++) {
        const struct track *track = &geometry->tracks[walk.track];
        if (!neighbours->facts[walk.track].touches)
            continue;
        bool clockwise = mlo_path_area(geometry->segments.items + track->first, track->count) < 0;
        for (walk.side = 0; walk.side < 2; walk.side++) {
            walk.left = clockwise == (walk.side == 0) ? 1 : -1;
            walk_side(&walk);
        }
        add_spans(&walk);
    }
}
