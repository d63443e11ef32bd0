/* How far a straight line runs inside a contour. By Green's theorem that is a sum over the places
 * where the contour crosses the line, so nothing need be sorted. */
#include "sheet/plan/prepare.h"

/* Boxes are met generously, as a ray may be shifted aside by less than this. */
#define BOX_SLACK 0.01

/* x is along the ray, and y to its left. */
static struct point seen_from(const struct ray *ray, struct point p)
{
    struct point offset = point_sub(p, ray->from);
    return (struct point){point_dot(ray->way, offset), point_cross(ray->way, offset)};
}

static bool may_meet(const struct ray *ray, struct box box)
{
    if (box.low.x > box.high.x)
        return false;
    struct point centre = seen_from(ray, box_centre(box));
    struct point half = point_scale(point_sub(box.high, box.low), 0.5);
    double along = fabs(ray->way.x) * half.x + fabs(ray->way.y) * half.y + BOX_SLACK;
    double across = fabs(ray->way.y) * half.x + fabs(ray->way.x) * half.y + BOX_SLACK;
    return fabs(centre.y) <= across && centre.x >= -along && centre.x - along <= ray->length;
}

bool mlo_along_ray(const struct box_tree *tree, const struct ray *ray,
                   bool (*visit)(void *context, int item), void *context)
{
    for (int level = tree->levels - 1, node = 0; level >= 0;) {
        if (may_meet(ray, tree->boxes[tree->level_start[level] + node])) {
            if (level > 0) {
                level--;
                node *= BOX_TREE_FAN;
                continue;
            }
            if (!visit(context, tree->items[node]))
                return false;
        }
        if (++node >= tree->level_start[level + 1] - tree->level_start[level])
            break;
        for (; node % BOX_TREE_FAN == 0; level++)
            node /= BOX_TREE_FAN;
    }
    return true;
}

struct measure {
    const struct ray *ray;
    const struct segment *path;
    struct overlap overlap;
};

/* A contour runs counter-clockwise, so the ray leaves it where it crosses upwards. */
static void add_crossing(struct measure *measure, double x, bool upwards)
{
    double reach = MIN(MAX(x, 0), measure->ray->length), sign = upwards ? 1 : -1;
    measure->overlap.length += sign * reach;
    measure->overlap.moment += sign * reach * reach / 2;
}

/* The ends decide whether the crossings are odd or even in number, so that rounding cannot make
 * two segments disagree about the vertex between them. */
static void add_arc(struct measure *measure, const struct segment *arc, struct point start,
                    struct point end)
{
    struct point centre = seen_from(measure->ray, arc->centre);
    bool above = start.y > 0, odd = above != (end.y > 0);
    double square = (arc->radius - centre.y) * (arc->radius + centre.y);
    if (!odd) {
        struct point extreme = {centre.x, centre.y + (above ? -arc->radius : arc->radius)};
        if (square <= 0 ||
            point_cross(point_sub(end, start), point_sub(extreme, start)) * arc->sweep >= 0)
            return;
    }
    double to_upward = copysign(sqrt(MAX(square, 0)), arc->sweep);
    if (!odd || !above)
        add_crossing(measure, centre.x + to_upward, true);
    if (!odd || above)
        add_crossing(measure, centre.x - to_upward, false);
}

static bool add_segment(void *context, int index)
{
    struct measure *measure = context;
    const struct segment *segment = &measure->path[index];
    struct point start = seen_from(measure->ray, segment->start);
    struct point end = seen_from(measure->ray, segment->end);
    if (segment_is_arc(segment))
        add_arc(measure, segment, start, end);
    else if ((start.y > 0) != (end.y > 0))
        add_crossing(measure, start.x + (end.x - start.x) * start.y / (start.y - end.y), end.y > 0);
    return true;
}

struct overlap mlo_overlap(const struct layout *layout, int contour, const struct ray *ray)
{
    const struct contour *outline = &layout->contours[contour];
    struct measure measure = {ray, contour_path(layout, contour), {0, 0}};
    struct ray endless = {ray->from, ray->way, HUGE_VAL};
    if (outline->tree)
        (void)mlo_along_ray(outline->tree, &endless, add_segment, &measure);
    for (int i = 0; !outline->tree && i < outline->count; i++)
        (void)add_segment(&measure, i);
    return measure.overlap;
}

/* The plan outlives the sheet, so its contours need trees of their own. */
bool mlo_plan_pieces(struct preparation *preparation)
{
    struct prepared_plan *prepared = preparation->prepared;
    struct layout *layout = &prepared->geometry.layout;
    struct box *boxes =
        mlo_take_raw(&preparation->arena, (size_t)layout->contour_count, sizeof *boxes);
    if (!boxes)
        return false;
    for (int c = 0; c < layout->contour_count; c++) {
        struct contour *contour = &layout->contours[c];
        boxes[c] = contour->box;
        if (!contour->tree)
            continue;
        struct box_tree *tree = mlo_take(&prepared->arena, 1, sizeof *tree);
        contour->tree = tree;
        if (!tree || watch_cancelled(&preparation->watch, contour->count) ||
            !mlo_box_tree_of_segments(tree, &prepared->arena, contour_path(layout, c),
                                      contour->count))
            return false;
    }
    return mlo_box_tree_build(&prepared->rules.pieces, &prepared->arena, boxes, layout->cut_count);
}
