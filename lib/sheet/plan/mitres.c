#include "sheet/plan/common_lines.h"

/* A little over 120 degrees, at which the tip is a whole kerf from the corner. */
#define WIDEST_MITRE 2.1

bool mlo_contours_face(const struct layout *layout, int first, int second)
{
    const struct contour *a = &layout->contours[first], *b = &layout->contours[second];
    if (a->role == MEGALO_ROLE_PART && b->role == MEGALO_ROLE_PART)
        return first != second;
    return (a->role == MEGALO_ROLE_PART && b->role == MEGALO_ROLE_HOLE && a->parent == second) ||
           (a->role == MEGALO_ROLE_HOLE && b->role == MEGALO_ROLE_PART && b->parent == first);
}

/* Whether the tool comes within `reach` of a neighbour, or of any outline at all. */
static bool comes_near(struct fitting *fitting, struct segment way, double reach, bool any)
{
    const struct layout *layout = fitting->preparation->layout;
    struct box_search search = mlo_box_search_near(&layout->tree, &way, reach);
    for (int near; (near = mlo_box_next(&search)) >= 0;) {
        int other = layout->owners[near];
        megalo_role role = layout->contours[other].role;
        bool matters = any ? role == MEGALO_ROLE_PART || role == MEGALO_ROLE_HOLE
                           : mlo_contours_face(layout, fitting->contour, other);
        if (watch_cancelled(&fitting->preparation->watch, 1))
            return false;
        if (matters && mlo_segment_gap(&way, &layout->segments[near]) < reach)
            return true;
    }
    return false;
}

static bool find_tip(struct fitting *fitting, const struct segment *arc, struct point *tip)
{
    double distance = fitting->distance, slack = MIN(fitting->tolerance, distance / 4) + HAIR;
    if (arc->sweep >= 0 || arc->sweep < -WIDEST_MITRE || arc->radius > distance + HAIR ||
        !comes_near(fitting, *arc, distance + slack, false))
        return false;
    *tip = point_step(arc->start, mlo_segment_tangent(arc, 0), arc->radius * tan(-arc->sweep / 2));
    return !comes_near(fitting, segment_line(arc->start, *tip), distance - slack, true) &&
           !comes_near(fitting, segment_line(*tip, arc->end), distance - slack, true);
}

/* Lengthens the last line if this one goes straight on from it. */
static void extend(struct fitting *fitting, struct segment segment)
{
    if (fitting->path.count > 0 && !segment_is_arc(&segment) &&
        !segment_is_arc(&ARRAY_LAST(fitting->path))) {
        struct segment whole = segment_line(ARRAY_LAST(fitting->path).start, segment.end);
        if (mlo_segment_distance(&whole, segment.start) < HAIR) {
            ARRAY_LAST(fitting->path) = whole;
            return;
        }
    }
    ARRAY_ADD(&fitting->preparation->arena, fitting->path, segment);
}

void mlo_mitre_corners(struct fitting *fitting)
{
    fitting->rounded.count = 0;
    for (int i = 0; i < fitting->path.count; i++)
        ARRAY_ADD(&fitting->preparation->arena, fitting->rounded, fitting->path.items[i]);
    fitting->path.count = 0;
    for (int i = 0; i < fitting->rounded.count; i++) {
        const struct segment *segment = &fitting->rounded.items[i];
        struct point tip;
        if (find_tip(fitting, segment, &tip)) {
            extend(fitting, segment_line(segment->start, tip));
            extend(fitting, segment_line(tip, segment->end));
        } else {
            extend(fitting, *segment);
        }
    }
    if (fitting->path.count <= 2)
        return;
    /* The first may go straight on from the last. */
    int count = fitting->path.count;
    extend(fitting, fitting->path.items[0]);
    if (fitting->path.count == count)
        fitting->path.items[0] = ARRAY_LAST(fitting->path);
    fitting->path.count--;
}
