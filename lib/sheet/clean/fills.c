/* Which faces are parts, and which are the scrap between them.
 *
 * If each part was drawn whole, counting the edges tells. If shared edges were drawn once, nothing
 * does, so each face is judged by its shape. The settings have the last word. */
#include "sheet/clean/faces.h"

#include "base/sort.h"

/* A face is taken for scrap if it has less than this share of the area of its largest neighbour; or
 * less than the second, if it looks like a notch in a neighbour or the gap between round ones. */
#define CRUMB_SHARE 0.05
#define NOTCH_SHARE 0.34

/* Shapes are alike if their areas and lengths differ by less than this share. */
#define LIKENESS 0.002

struct shape {
    double area, length;
};

struct filling {
    struct faces *faces;
    int *stack;
    double *areas;         /* For each face. */
    bool *told;            /* For each face: the settings name it. */
    struct box_tree holes; /* Over a point of each outline found so far. */
    struct joint *hole_points;
    ARRAY_OF(struct shape) parts; /* Those that are surely parts, by rising area. */
};

/* An edge drawn once has a part on one side and scrap on the other, and an edge drawn twice has the
 * same on both. If that fails anywhere, the count says nothing. */
static void count_from_outside(struct filling *filling, int outside)
{
    struct faces *faces = filling->faces;
    int height = 0;
    faces->fill[outside] = FILL_EMPTY;
    filling->stack[height++] = outside;
    while (height > 0) {
        int face = filling->stack[--height];
        int dart = face;
        do {
            int beyond = faces->face_of[dart ^ 1];
            bool flips = faces->graph.edges[dart / 2].copies % 2 == 1 && beyond != face;
            enum fill fill = (faces->fill[face] == FILL_SOLID) != flips ? FILL_SOLID : FILL_EMPTY;
            if (faces->fill[beyond] == FILL_UNKNOWN) {
                faces->fill[beyond] = fill;
                filling->stack[height++] = beyond;
            }
            faces->judged[component_of(faces, dart)] |= faces->fill[beyond] != fill;
            dart = faces->next[dart];
        } while (dart != face);
    }
}

static struct segment side_of(const struct faces *faces, const struct cycle *cycle, int index)
{
    return dart_segment(&faces->graph, faces->darts[cycle->first + index]);
}

static struct box box_of(const struct faces *faces, const struct cycle *cycle)
{
    struct box box = box_empty();
    for (int i = 0; i < cycle->count; i++)
        box = box_union(
            box, mlo_segment_box(&faces->graph.edges[faces->darts[cycle->first + i] / 2].segment));
    return box;
}

static bool encloses(const struct faces *faces, const struct cycle *cycle, struct point p)
{
    int winding = 0;
    spend(faces->cleaning, WORK_GLANCE * (int64_t)cycle->count);
    for (int i = 0; i < cycle->count; i++) {
        struct segment side = side_of(faces, cycle, i);
        if (mlo_segment_distance(&side, p) <= faces->cleaning->tolerance)
            return false;
        winding += mlo_segment_winding(&side, p);
    }
    return winding != 0;
}

/* Halfway across from the middle of its longest side. */
static struct point point_within(const struct faces *faces, const struct cycle *cycle)
{
    struct segment longest = side_of(faces, cycle, 0);
    for (int i = 1; i < cycle->count; i++) {
        struct segment side = side_of(faces, cycle, i);
        longest = segment_length(&side) > segment_length(&longest) ? side : longest;
    }
    struct point base = mlo_segment_at(&longest, 0.5);
    struct point inwards = point_left(mlo_segment_tangent(&longest, 0.5));
    struct segment across = segment_line(point_step(base, inwards, 10 * HAIR),
                                         point_step(base, inwards, cycle->length));
    for (int i = 0; i < cycle->count; i++) {
        struct segment side = side_of(faces, cycle, i);
        struct meeting meetings[2];
        for (int m = mlo_segment_meet(&across, &side, meetings); m-- > 0;)
            if (point_distance(base, meetings[m].at) < point_distance(base, across.end))
                across.end = meetings[m].at;
    }
    return mlo_segment_at(&across, 0.5);
}

static bool holds_an_outline(const struct filling *filling, const struct cycle *cycle)
{
    struct box_search search = mlo_box_search(&filling->holes, box_of(filling->faces, cycle));
    for (int i; (i = mlo_box_next(&search)) >= 0 && spend(filling->faces->cleaning, WORK_GLANCE);)
        if (encloses(filling->faces, cycle, filling->hole_points[i].at))
            return true;
    return false;
}

/* No one draws the outer edge of scrap, or holes in it. */
static bool is_surely_part(const struct filling *filling, const struct cycle *cycle)
{
    const struct faces *faces = filling->faces;
    for (int i = 0; i < cycle->count; i++)
        if (!faces->bounded[faces->face_of[faces->darts[cycle->first + i] ^ 1]])
            return true;
    return holds_an_outline(filling, cycle);
}

static int compare_shapes(const void *first, const void *second)
{
    const struct shape *a = first, *b = second;
    return (a->area > b->area) - (a->area < b->area);
}

static bool is_like_a_part(const struct filling *filling, const struct cycle *cycle)
{
    const struct shape *parts = filling->parts.items;
    int low = 0, high = filling->parts.count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (parts[middle].area < (1 - LIKENESS) * cycle->area)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < filling->parts.count && parts[low].area <= (1 + LIKENESS) * cycle->area &&
           spend(filling->faces->cleaning, WORK_GLANCE);
         low++)
        if (fabs(parts[low].length - cycle->length) <= LIKENESS * cycle->length)
            return true;
    return false;
}

/* Cells of a grid have straight sides, and their corners are where lines branch. */
static bool looks_like_scrap(const struct filling *filling, const struct cycle *cycle)
{
    const struct faces *faces = filling->faces;
    double largest = 0;
    bool notch = false;
    for (int i = 0; i < cycle->count; i++) {
        int dart = faces->darts[cycle->first + i];
        struct segment side = side_of(faces, cycle, i);
        struct segment next = side_of(faces, cycle, (i + 1) % cycle->count);
        double turn = point_turn(mlo_segment_tangent(&side, 1), mlo_segment_tangent(&next, 0));
        largest = MAX(largest, filling->areas[faces->face_of[dart ^ 1]]);
        notch = notch || segment_is_arc(&side) ||
                (faces->graph.degree[dart_tail(&faces->graph, dart ^ 1)] == 2 && fabs(turn) > 0.01);
    }
    return cycle->area < (notch ? NOTCH_SHARE : CRUMB_SHARE) * largest;
}

static bool lies_between_outlines(const struct faces *faces, const struct cycle *cycle)
{
    for (int i = 0; i < cycle->count; i++)
        if (!piece_of(faces, faces->darts[cycle->first + i])->closed)
            return false;
    return true;
}

static void guess(struct filling *filling, const struct cycle *cycle)
{
    struct faces *faces = filling->faces;
    bool like = is_like_a_part(filling, cycle), between = lies_between_outlines(faces, cycle);
    bool scrap = !like && (between || looks_like_scrap(filling, cycle));
    faces->fill[cycle->face] = scrap ? FILL_EMPTY : FILL_SOLID;
    if (like || between)
        return;
    struct point at = point_within(faces, cycle);
    if (scrap)
        mlo_warn(faces->cleaning->warnings, "face", at,
                 "the face at @ is taken for scrap between parts; if it is a part, give "
                 "--part-at %s,%s",
                 mlo_millimetres(at.x).text, mlo_millimetres(at.y).text);
    else
        mlo_warn(faces->cleaning->warnings, "face", at,
                 "the face at @ is taken for a part; if it is scrap between parts, give "
                 "--scrap-at %s,%s",
                 mlo_millimetres(at.x).text, mlo_millimetres(at.y).text);
}

static bool is_to_be_judged(const struct filling *filling, const struct cycle *cycle)
{
    const struct faces *faces = filling->faces;
    return faces->judged[component_of(faces, cycle->face)] && !filling->told[cycle->face];
}

static bool gather_evidence(struct filling *filling, const struct paths *closed)
{
    const struct faces *faces = filling->faces;
    struct arena *scratch = &faces->cleaning->scratch;
    filling->hole_points = mlo_take(scratch, closed->count, sizeof *filling->hole_points);
    if (!filling->hole_points)
        return false;
    int count = 0;
    for (size_t i = 0; i < closed->count; i++)
        if (closed->items[i].purpose == PURPOSE_CUT)
            filling->hole_points[count++].at = path_segments(closed, &closed->items[i])->start;
    for (const struct path *piece = faces->pieces->items;
         piece < faces->pieces->items + faces->pieces->count; piece++) {
        const struct segment *path = path_segments(faces->pieces, piece);
        if (piece->closed)
            ARRAY_ADD(scratch, filling->parts,
                      (struct shape){fabs(mlo_path_area(path, piece->count)),
                                     mlo_path_length(path, piece->count)});
    }
    return mlo_tree_of_joints(faces->cleaning, &filling->holes, filling->hole_points, count);
}

static bool judge(struct filling *filling, const struct paths *closed)
{
    struct faces *faces = filling->faces;
    const struct cycle *end = faces->cycles + faces->cycle_count;
    if (!gather_evidence(filling, closed))
        return false;
    for (const struct cycle *cycle = faces->cycles; cycle < end; cycle++) {
        if (!is_to_be_judged(filling, cycle))
            continue;
        faces->fill[cycle->face] = is_surely_part(filling, cycle) ? FILL_SOLID : FILL_UNKNOWN;
        if (faces->fill[cycle->face] == FILL_SOLID)
            ARRAY_ADD(&faces->cleaning->scratch, filling->parts,
                      (struct shape){cycle->area, cycle->length});
    }
    if (filling->parts.count > 0)
        mlo_sort(filling->parts.items, (size_t)filling->parts.count, sizeof(struct shape),
                 compare_shapes);
    for (const struct cycle *cycle = faces->cycles; cycle < end; cycle++)
        if (is_to_be_judged(filling, cycle) && faces->fill[cycle->face] == FILL_UNKNOWN)
            guess(filling, cycle);
    return !faces->cleaning->scratch.failed;
}

/* The smallest face round each point gets the fill. */
static void obey(struct filling *filling, const struct point_list *points, enum fill fill)
{
    struct faces *faces = filling->faces;
    for (int i = 0; i < points->count && spend(faces->cleaning, 0); i++) {
        const struct cycle *best = NULL;
        for (const struct cycle *c = faces->cycles; c < faces->cycles + faces->cycle_count; c++)
            if ((!best || c->area < best->area) && encloses(faces, c, points->items[i]))
                best = c;
        if (best) {
            faces->fill[best->face] = fill;
            filling->told[best->face] = true;
        }
    }
}

bool mlo_fill_faces(struct faces *faces, const struct paths *closed)
{
    struct cleaning *cleaning = faces->cleaning;
    size_t darts = 2 * (size_t)faces->graph.edge_count;
    struct filling filling = {.faces = faces};
    if (faces->cycle_count == 0)
        return true;
    filling.stack = mlo_take(&cleaning->scratch, darts, sizeof *filling.stack);
    filling.areas = mlo_take(&cleaning->scratch, darts, sizeof *filling.areas);
    filling.told = mlo_take(&cleaning->scratch, darts, sizeof *filling.told);
    if (cleaning->scratch.failed)
        return false;
    for (int face = 0; face < (int)darts; face++)
        if (faces->face_of[face] == face && !faces->bounded[face] &&
            faces->fill[face] == FILL_UNKNOWN)
            count_from_outside(&filling, face);
    for (int i = 0; i < faces->cycle_count; i++)
        filling.areas[faces->cycles[i].face] = faces->cycles[i].area;
    obey(&filling, &cleaning->settings->part_at, FILL_SOLID);
    obey(&filling, &cleaning->settings->scrap_at, FILL_EMPTY);
    if (!judge(&filling, closed))
        return false;
    for (int i = 0; i < faces->cycle_count; i++)
        faces->judged[component_of(faces, faces->cycles[i].face)] |=
            filling.told[faces->cycles[i].face];
    return spend(cleaning, 0);
}

/* The role of the smallest outline round a point. */
static megalo_role role_at(const struct layout *layout, struct point p)
{
    const struct contour *best = NULL;
    for (int i = 0; i < layout->cut_count; i++) {
        const struct contour *contour = &layout->contours[i];
        if ((contour->role == MEGALO_ROLE_PART || contour->role == MEGALO_ROLE_HOLE) &&
            box_meets(contour->box, box_at(p)) && (!best || contour->area < best->area) &&
            mlo_contour_contains(layout, i, p))
            best = contour;
    }
    return best ? best->role : MEGALO_ROLE_NONE;
}

void mlo_report_unmet_points(struct cleaning *cleaning, const struct layout *layout)
{
    for (int is_part = 0; is_part < 2; is_part++) {
        const struct point_list *points =
            is_part ? &cleaning->settings->part_at : &cleaning->settings->scrap_at;
        for (int i = 0; i < points->count && spend(cleaning, layout->cut_count); i++)
            if ((role_at(layout, points->items[i]) == MEGALO_ROLE_PART) != is_part)
                mlo_warn(cleaning->warnings, "face", points->items[i],
                         "the point @ is named as %s, but lies in %s; a point only changes a face "
                         "between lines that branch",
                         is_part ? "a part" : "scrap", is_part ? "scrap" : "a part");
    }
}
