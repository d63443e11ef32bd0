/* Joins shores into the rims of the pieces of metal, and finds what lies in each piece. */
#include "sheet/plan/nearest.h"
#include "sheet/plan/shores.h"

/* Shores that lead round to the first. They run counter-clockwise round a piece, and clockwise
 * round a group of kerfs that lies within one. */
struct coast {
    int shore;
    double area;
    struct box box;
    int piece;
};

struct chart {
    struct neighbours *neighbours;
    struct shores shores;
    int *next, *coast_of; /* By shore. */
    ARRAY_OF(struct coast) coasts;
    ARRAY_OF(int) places; /* The coasts of the pieces in which a track may come loose. */
    struct box_tree tree; /* Over those. */
};

static const struct segment *first_edge(const struct chart *chart, int shore)
{
    return chart->shores.edges.items + chart->shores.list.items[shore].edges.first;
}

static struct point end_of(const struct chart *chart, int shore)
{
    return first_edge(chart, shore)[chart->shores.list.items[shore].edges.count - 1].end;
}

/* From its end to the start of the next, which is about as far as the tolerance. */
static struct segment link_after(const struct chart *chart, int shore)
{
    return segment_line(end_of(chart, shore), first_edge(chart, chart->next[shore])->start);
}

/* Each shore leads on to the one that starts nearest its end. The clearest cases go first, so that
 * crumbs of shore are left to each other. */
static bool link_shores(struct chart *chart)
{
    struct arena *arena = chart->neighbours->arena;
    int count = chart->shores.list.count;
    struct box *boxes = mlo_take_raw(arena, (size_t)count, sizeof *boxes);
    struct keyed *order = mlo_take_raw(arena, (size_t)count, sizeof *order);
    chart->next = mlo_take_raw(arena, (size_t)count, sizeof *chart->next);
    if (arena->failed)
        return false;
    for (int i = 0; i < count; i++)
        boxes[i] = box_at(first_edge(chart, i)->start);
    struct ranked_points starts;
    if (!mlo_ranked_build(&starts, arena, boxes, count))
        return false;
    for (int i = 0; i < count; i++)
        mlo_ranked_set(&starts, i, 1);
    for (int i = 0; i < count && !watch_cancelled(&chart->neighbours->preparation->watch, 10);
         i++) {
        int nearest = mlo_ranked_nearest(&starts, end_of(chart, i));
        order[i] = (struct keyed){point_distance(end_of(chart, i), boxes[nearest].low), i};
    }
    if (chart->neighbours->preparation->watch.cancelled)
        return false;
    mlo_sort_keyed(order, (size_t)count);
    for (int i = 0; i < count; i++) {
        int shore = order[i].index;
        chart->next[shore] = mlo_ranked_nearest(&starts, end_of(chart, shore));
        mlo_ranked_set(&starts, chart->next[shore], 0);
    }
    return true;
}

static double area_from(struct point origin, const struct segment *edge)
{
    return mlo_path_area(edge, 1) +
           point_cross(point_sub(edge->start, origin), point_sub(edge->end, origin)) / 2;
}

static void trace_coast(struct chart *chart, int first)
{
    struct coast coast = {first, 0, box_empty(), PIECE_NONE};
    struct point origin = end_of(chart, first);
    for (int shore = first; chart->coast_of[shore] < 0; shore = chart->next[shore]) {
        const struct segment *edges = first_edge(chart, shore), link = link_after(chart, shore);
        int count = chart->shores.list.items[shore].edges.count;
        chart->coast_of[shore] = chart->coasts.count;
        coast.box = box_union(coast.box, mlo_path_box(edges, count));
        coast.area += area_from(origin, &link);
        for (int i = 0; i < count; i++)
            coast.area += area_from(origin, &edges[i]);
    }
    ARRAY_ADD(chart->neighbours->arena, chart->coasts, coast);
}

/* Makes a coast a piece, with each track along it as a holder. `listed` is by track. */
static void add_piece(struct chart *chart, int index, int *listed)
{
    struct neighbours *neighbours = chart->neighbours;
    struct coast *coast = &chart->coasts.items[index];
    struct range *holders = &neighbours->holders_of[neighbours->piece_count];
    coast->piece = neighbours->piece_count++;
    holders->first = neighbours->holders.count;
    int shore = coast->shore;
    do {
        int track = chart->shores.list.items[shore].track;
        if (listed[track] != coast->piece) {
            ARRAY_ADD(neighbours->arena, neighbours->holders, track);
            listed[track] = coast->piece;
        }
        shore = chart->next[shore];
    } while (shore != coast->shore);
    holders->count = neighbours->holders.count - holders->first;
    /* All within one closed track is cut before it in any case. */
    if (holders->count > 1 || !chart->shores.list.items[shore].inner)
        ARRAY_ADD(neighbours->arena, chart->places, index);
}

static bool find_pieces(struct chart *chart)
{
    struct neighbours *neighbours = chart->neighbours;
    struct arena *arena = neighbours->arena;
    int tracks = neighbours->geometry->track_count, shores = chart->shores.list.count;
    chart->coast_of = mlo_take_raw(arena, (size_t)shores, sizeof *chart->coast_of);
    neighbours->holders_of = mlo_take(arena, (size_t)tracks + (size_t)shores, sizeof(struct range));
    int *listed = mlo_take(arena, (size_t)tracks, sizeof *listed);
    if (arena->failed)
        return false;
    for (; neighbours->piece_count < tracks; neighbours->piece_count++) {
        neighbours->holders_of[neighbours->piece_count] =
            (struct range){neighbours->piece_count, 1};
        ARRAY_ADD(arena, neighbours->holders, neighbours->piece_count);
    }
    for (int shore = 0; shore < shores; shore++)
        chart->coast_of[shore] = -1;
    for (int shore = 0; shore < shores; shore++)
        if (chart->coast_of[shore] < 0)
            trace_coast(chart, shore);
    /* A crumb far smaller than the kerf is wide holds nothing. */
    for (int i = 0; i < chart->coasts.count; i++)
        if (chart->coasts.items[i].area > neighbours->reach * neighbours->reach / 4)
            add_piece(chart, i, listed);

    struct box *boxes = mlo_take_raw(arena, (size_t)chart->places.count, sizeof *boxes);
    for (int i = 0; boxes && i < chart->places.count; i++)
        boxes[i] = chart->coasts.items[chart->places.items[i]].box;
    return !arena->failed && mlo_box_tree_build(&chart->tree, arena, boxes, chart->places.count);
}

static bool goes_round(const struct chart *chart, const struct coast *coast, struct point p)
{
    int winding = 0, shore = coast->shore;
    do {
        const struct segment *edges = first_edge(chart, shore), link = link_after(chart, shore);
        int count = chart->shores.list.items[shore].edges.count;
        (void)mlo_neighbours_spend(chart->neighbours, WORK_TO_GLANCE * count);
        winding += mlo_segment_winding(&link, p);
        for (int i = 0; i < count; i++)
            winding += mlo_segment_winding(&edges[i], p);
        shore = chart->next[shore];
    } while (shore != coast->shore);
    return winding != 0;
}

/* The smallest piece round a point, of those with an area in the range. */
static int piece_at(const struct chart *chart, struct point p, struct stretch areas)
{
    int piece = PIECE_HELD;
    struct box_search search = mlo_box_search(&chart->tree, box_at(p));
    for (int i; (i = mlo_box_next(&search)) >= 0 &&
                mlo_neighbours_spend(chart->neighbours, WORK_TO_GLANCE);) {
        const struct coast *coast = &chart->coasts.items[chart->places.items[i]];
        if (coast->area > areas.from && coast->area < areas.to && goes_round(chart, coast, p)) {
            areas.to = coast->area;
            piece = coast->piece;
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

static void place_track(struct chart *chart, int index)
{
    struct neighbours *neighbours = chart->neighbours;
    const struct track *track = &neighbours->geometry->tracks[index];
    int piece = piece_at(chart, neighbours->geometry->segments.items[track->first].start,
                         (struct stretch){0, area_round(neighbours, track)});
    if (piece == PIECE_HELD)
        return;
    neighbours->facts[index].spans = (struct range){neighbours->spans.count, 1};
    ARRAY_ADD(neighbours->arena, neighbours->spans,
              (struct track_span){{0, track->length}, {piece, piece}});
}

/* Puts pieces in the place of shores, and joins the spans that then agree. */
static void name_pieces(struct chart *chart, struct range *range)
{
    struct track_span *spans = chart->neighbours->spans.items + range->first;
    int tracks = chart->neighbours->geometry->track_count, count = 0;
    for (int i = 0; i < range->count; i++) {
        struct track_span span = spans[i];
        for (int side = 0; side < 2; side++)
            if (span.pieces[side] >= tracks)
                span.pieces[side] =
                    chart->coasts.items[chart->coast_of[span.pieces[side] - tracks]].piece;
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

static void place_all(struct chart *chart)
{
    struct neighbours *neighbours = chart->neighbours;
    /* The least that a kerf takes is a disc. Less is a crumb that was wound the wrong way. */
    double least_kerf = PI * neighbours->reach * neighbours->reach / 2;
    for (int i = 0; i < chart->coasts.count; i++) {
        struct coast *coast = &chart->coasts.items[i];
        if (coast->area < -least_kerf)
            coast->piece = piece_at(chart, end_of(chart, coast->shore),
                                    (struct stretch){-coast->area, HUGE_VAL});
    }
    for (int t = 0; t < neighbours->geometry->track_count; t++) {
        if (neighbours->facts[t].spans.count > 0)
            name_pieces(chart, &neighbours->facts[t].spans);
        else if (neighbours->geometry->tracks[t].role != MEGALO_ROLE_MARK)
            place_track(chart, t);
    }
}

bool mlo_find_pieces(struct neighbours *neighbours)
{
    struct chart chart = {.neighbours = neighbours};
    mlo_find_shores(neighbours, &chart.shores);
    if (!neighbours->gave_up && !neighbours->arena->failed && chart.shores.list.count > 0) {
        if (!link_shores(&chart) || !find_pieces(&chart))
            return false;
        place_all(&chart);
        drop_false_holders(neighbours);
    }
    if (neighbours->arena->failed || neighbours->preparation->watch.cancelled)
        return false;
    if (neighbours->gave_up || chart.shores.list.count == 0) {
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
