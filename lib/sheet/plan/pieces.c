/* Joins borders into the rims of the pieces of metal, and finds what lies in each piece. */
#include "sheet/plan/borders.h"
#include "sheet/plan/nearest.h"

/* Borders that lead round to the first. They run counter-clockwise round a piece, and clockwise
 * round a group of kerfs that lies within one. */
struct rim {
    int border;
    double area;
    struct box box;
    int piece;
};

struct piece_map {
    struct neighbours *neighbours;
    struct borders borders;
    int *next, *rim_of; /* By border. */
    ARRAY_OF(struct rim) rims;
    ARRAY_OF(int) places; /* The rims of the pieces in which a track may come loose. */
    struct box_tree tree; /* Over those. */
};

static const struct segment *first_edge(const struct piece_map *map, int border)
{
    return map->borders.edges.items + map->borders.list.items[border].edges.first;
}

static struct point end_of(const struct piece_map *map, int border)
{
    return first_edge(map, border)[map->borders.list.items[border].edges.count - 1].end;
}

/* From its end to the start of the next, which is about as far as the tolerance. */
static struct segment link_after(const struct piece_map *map, int border)
{
    return segment_line(end_of(map, border), first_edge(map, map->next[border])->start);
}

/* Each border leads on to the one that starts nearest its end. The clearest cases go first, so that
 * crumbs of border are left to each other. */
static bool link_borders(struct piece_map *map)
{
    struct arena *arena = map->neighbours->arena;
    int count = map->borders.list.count;
    struct box *boxes = mlo_take_raw(arena, (size_t)count, sizeof *boxes);
    struct keyed *order = mlo_take_raw(arena, (size_t)count, sizeof *order);
    map->next = mlo_take_raw(arena, (size_t)count, sizeof *map->next);
    if (arena->failed)
        return false;
    for (int i = 0; i < count; i++)
        boxes[i] = box_at(first_edge(map, i)->start);
    struct ranked_points starts;
    if (!mlo_ranked_build(&starts, arena, boxes, count))
        return false;
    for (int i = 0; i < count; i++)
        mlo_ranked_set(&starts, i, 1);
    for (int i = 0; i < count && !watch_cancelled(&map->neighbours->preparation->watch, 10); i++) {
        int nearest = mlo_ranked_nearest(&starts, end_of(map, i));
        order[i] = (struct keyed){point_distance(end_of(map, i), boxes[nearest].low), i};
    }
    if (map->neighbours->preparation->watch.cancelled)
        return false;
    mlo_sort_keyed(order, (size_t)count);
    for (int i = 0; i < count; i++) {
        int border = order[i].index;
        map->next[border] = mlo_ranked_nearest(&starts, end_of(map, border));
        mlo_ranked_set(&starts, map->next[border], 0);
    }
    return true;
}

static double area_from(struct point origin, const struct segment *edge)
{
    return mlo_path_area(edge, 1) +
           point_cross(point_sub(edge->start, origin), point_sub(edge->end, origin)) / 2;
}

static void trace_rim(struct piece_map *map, int first)
{
    struct rim rim = {first, 0, box_empty(), PIECE_NONE};
    struct point origin = end_of(map, first);
    for (int border = first; map->rim_of[border] < 0; border = map->next[border]) {
        const struct segment *edges = first_edge(map, border), link = link_after(map, border);
        int count = map->borders.list.items[border].edges.count;
        map->rim_of[border] = map->rims.count;
        rim.box = box_union(rim.box, mlo_path_box(edges, count));
        rim.area += area_from(origin, &link);
        for (int i = 0; i < count; i++)
            rim.area += area_from(origin, &edges[i]);
    }
    ARRAY_ADD(map->neighbours->arena, map->rims, rim);
}

/* Makes a rim a piece, with each track along it as a holder. `listed` is by track. */
static void add_piece(struct piece_map *map, int index, int *listed)
{
    struct neighbours *neighbours = map->neighbours;
    struct rim *rim = &map->rims.items[index];
    struct range *holders = &neighbours->holders_of[neighbours->piece_count];
    rim->piece = neighbours->piece_count++;
    holders->first = neighbours->holders.count;
    int border = rim->border;
    do {
        int track = map->borders.list.items[border].track;
        if (listed[track] != rim->piece) {
            ARRAY_ADD(neighbours->arena, neighbours->holders, track);
            listed[track] = rim->piece;
        }
        border = map->next[border];
    } while (border != rim->border);
    holders->count = neighbours->holders.count - holders->first;
    /* All within one closed track is cut before it in any case. */
    if (holders->count > 1 || !map->borders.list.items[border].inner)
        ARRAY_ADD(neighbours->arena, map->places, index);
}

static bool find_pieces(struct piece_map *map)
{
    struct neighbours *neighbours = map->neighbours;
    struct arena *arena = neighbours->arena;
    int tracks = neighbours->geometry->track_count, borders = map->borders.list.count;
    map->rim_of = mlo_take_raw(arena, (size_t)borders, sizeof *map->rim_of);
    neighbours->holders_of =
        mlo_take(arena, (size_t)tracks + (size_t)borders, sizeof(struct range));
    int *listed = mlo_take(arena, (size_t)tracks, sizeof *listed);
    if (arena->failed)
        return false;
    for (; neighbours->piece_count < tracks; neighbours->piece_count++) {
        neighbours->holders_of[neighbours->piece_count] =
            (struct range){neighbours->piece_count, 1};
        ARRAY_ADD(arena, neighbours->holders, neighbours->piece_count);
    }
    for (int border = 0; border < borders; border++)
        map->rim_of[border] = -1;
    for (int border = 0; border < borders; border++)
        if (map->rim_of[border] < 0)
            trace_rim(map, border);
    /* A crumb far smaller than the kerf is wide holds nothing. */
    for (int i = 0; i < map->rims.count; i++)
        if (map->rims.items[i].area > neighbours->reach * neighbours->reach / 4)
            add_piece(map, i, listed);

    struct box *boxes = mlo_take_raw(arena, (size_t)map->places.count, sizeof *boxes);
    for (int i = 0; boxes && i < map->places.count; i++)
        boxes[i] = map->rims.items[map->places.items[i]].box;
    return !arena->failed && mlo_box_tree_build(&map->tree, arena, boxes, map->places.count);
}

static bool goes_round(const struct piece_map *map, const struct rim *rim, struct point p)
{
    int winding = 0, border = rim->border;
    do {
        const struct segment *edges = first_edge(map, border), link = link_after(map, border);
        int count = map->borders.list.items[border].edges.count;
        (void)mlo_neighbours_spend(map->neighbours, WORK_TO_GLANCE * count);
        winding += mlo_segment_winding(&link, p);
        for (int i = 0; i < count; i++)
            winding += mlo_segment_winding(&edges[i], p);
        border = map->next[border];
    } while (border != rim->border);
    return winding != 0;
}

/* The smallest piece round a point, of those with an area in the range. */
static int piece_at(const struct piece_map *map, struct point p, struct stretch areas)
{
    int piece = PIECE_HELD;
    struct box_search search = mlo_box_search(&map->tree, box_at(p));
    for (int i; (i = mlo_box_next(&search)) >= 0 &&
                mlo_neighbours_spend(map->neighbours, WORK_TO_GLANCE);) {
        const struct rim *rim = &map->rims.items[map->places.items[i]];
        if (rim->area > areas.from && rim->area < areas.to && goes_round(map, rim, p)) {
            areas.to = rim->area;
            piece = rim->piece;
        }
    }
    return piece;
}

/* A piece larger than the contour round a track holds that contour too, which then answers for the
 * track, as it is cut later. */
static double area_round(const struct neighbours *neighbours, const struct track *track)
{
    const struct layout *layout = &neighbours->geometry->layout;
    int parent = layout->contours[track->contour].parent;
    return parent >= 0 && layout->contours[parent].closed &&
                   neighbours->geometry->last_track[parent] >= 0
               ? layout->contours[parent].area
               : HUGE_VAL;
}

static void place_track(struct piece_map *map, int index)
{
    struct neighbours *neighbours = map->neighbours;
    const struct track *track = &neighbours->geometry->tracks[index];
    int piece = piece_at(map, neighbours->geometry->segments.items[track->first].start,
                         (struct stretch){0, area_round(neighbours, track)});
    if (piece == PIECE_HELD)
        return;
    neighbours->facts[index].spans = (struct range){neighbours->spans.count, 1};
    ARRAY_ADD(neighbours->arena, neighbours->spans,
              (struct track_span){{0, track->length}, {piece, piece}});
}

/* Puts pieces in the place of borders, and joins the spans that then agree. */
static void name_pieces(struct piece_map *map, struct range *range)
{
    struct track_span *spans = map->neighbours->spans.items + range->first;
    int tracks = map->neighbours->geometry->track_count, count = 0;
    for (int i = 0; i < range->count; i++) {
        struct track_span span = spans[i];
        for (int side = 0; side < 2; side++)
            if (span.pieces[side] >= tracks)
                span.pieces[side] = map->rims.items[map->rim_of[span.pieces[side] - tracks]].piece;
        if (count > 0 && spans[count - 1].pieces[0] == span.pieces[0] &&
            spans[count - 1].pieces[1] == span.pieces[1])
            spans[count - 1].along.to = span.along.to;
        else
            spans[count++] = span;
    }
    range->count = count;
}

/* An open track holds a piece only by a span that must itself be held. Its end, or a crumb of it
 * between two other kerfs, joins the piece to nothing. */
static bool holds(struct neighbours *neighbours, int track, int piece)
{
    int count = neighbours->facts[track].spans.count;
    if (neighbours->geometry->tracks[track].closed)
        return true;
    for (int i = 0; i < count && mlo_neighbours_spend(neighbours, WORK_TO_GLANCE); i++) {
        const struct track_span *span = span_of(neighbours, track, i);
        if ((span->pieces[0] == piece || span->pieces[1] == piece) &&
            span_counts(neighbours, span, span->along.to - span->along.from))
            return true;
    }
    return false;
}

static void drop_false_holders(struct neighbours *neighbours)
{
    for (int piece = neighbours->geometry->track_count; piece < neighbours->piece_count; piece++) {
        struct range *range = &neighbours->holders_of[piece];
        int *holders = neighbours->holders.items + range->first, kept = 0;
        for (int i = 0; i < range->count; i++)
            if (holds(neighbours, holders[i], piece))
                holders[kept++] = holders[i];
        range->count = kept;
    }
}

static void place_all(struct piece_map *map)
{
    struct neighbours *neighbours = map->neighbours;
    /* The least that a kerf takes is a disc. Less is a crumb that was wound the wrong way. */
    double least_kerf = PI * neighbours->reach * neighbours->reach / 2;
    for (int i = 0; i < map->rims.count; i++) {
        struct rim *rim = &map->rims.items[i];
        if (rim->area < -least_kerf)
            rim->piece =
                piece_at(map, end_of(map, rim->border), (struct stretch){-rim->area, HUGE_VAL});
    }
    for (int t = 0; t < neighbours->geometry->track_count; t++) {
        if (neighbours->facts[t].spans.count > 0)
            name_pieces(map, &neighbours->facts[t].spans);
        else if (neighbours->geometry->tracks[t].role != MEGALO_ROLE_MARK)
            place_track(map, t);
    }
}

bool mlo_find_pieces(struct neighbours *neighbours)
{
    struct piece_map map = {.neighbours = neighbours};
    mlo_find_borders(neighbours, &map.borders);
    if (!neighbours->gave_up && !neighbours->arena->failed && map.borders.list.count > 0) {
        if (!link_borders(&map) || !find_pieces(&map))
            return false;
        place_all(&map);
        drop_false_holders(neighbours);
    }
    if (neighbours->arena->failed || neighbours->preparation->watch.cancelled)
        return false;
    if (neighbours->gave_up || map.borders.list.count == 0) {
        memset(neighbours->facts, 0,
               (size_t)neighbours->geometry->track_count * sizeof *neighbours->facts);
        neighbours->shares.count = neighbours->spans.count = 0;
    }
    if (neighbours->gave_up)
        mlo_warn(&neighbours->preparation->prepared->warnings, "loose", NOWHERE,
                 "the cuts lie too densely to work out what they free, so some may be in loose "
                 "metal, and shared edges are cut twice");
    return true;
}
