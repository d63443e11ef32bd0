/* Warns of open paths whose ends nearly meet. */
#include "sheet/clean/clean.h"

/* Ends of different paths further apart than this, in mm, are not thought to belong together. */
#define NEAR_MISS 1.0

struct loose_ends {
    struct joint *joints; /* The group of each is its contour. */
    struct point *headings;
    struct box_tree tree;
    int count;
};

static void add_ends(struct loose_ends *ends, const struct layout *layout, int contour)
{
    const struct segment *first = contour_path(layout, contour);
    const struct segment *last = first + layout->contours[contour].count - 1;
    ends->headings[ends->count] = point_scale(mlo_segment_tangent(first, 0), -1);
    ends->joints[ends->count++] = (struct joint){first->start, contour, -1};
    ends->headings[ends->count] = mlo_segment_tangent(last, 1);
    ends->joints[ends->count++] = (struct joint){last->end, contour, -1};
}

/* The nearest end of another path, leaving aside those that lie side by side as in hatching. */
static int nearest_end(struct cleaning *cleaning, const struct loose_ends *ends, int end)
{
    const struct joint *joint = &ends->joints[end];
    double least = fmax(NEAR_MISS, 5 * cleaning->tolerance);
    int nearest = -1;
    struct box_search search = mlo_box_search(&ends->tree, box_grow(box_at(joint->at), least));
    for (int i; (i = mlo_box_next(&search)) >= 0 && spend(cleaning, WORK_GLANCE);) {
        double distance = point_distance(joint->at, ends->joints[i].at);
        if (ends->joints[i].group != joint->group && distance <= least &&
            point_dot(ends->headings[end], ends->headings[i]) < 0.99) {
            least = distance;
            nearest = i;
            search.box = box_grow(box_at(joint->at), least);
        }
    }
    return nearest;
}

bool mlo_report_gaps(struct cleaning *cleaning, const struct layout *layout)
{
    struct loose_ends ends = {0};
    size_t room = 2 * (size_t)layout->cut_count;
    ends.joints = mlo_take_raw(&cleaning->scratch, room, sizeof *ends.joints);
    ends.headings = mlo_take_raw(&cleaning->scratch, room, sizeof *ends.headings);
    if (cleaning->scratch.failed)
        return false;
    for (int i = 0; i < layout->cut_count; i++) {
        if (layout->contours[i].role != MEGALO_ROLE_OPEN)
            continue;
        add_ends(&ends, layout, i);
        if (mlo_nearly_closed(layout, i)) {
            ends.count -= 2;
            struct point end = ends.joints[ends.count + 1].at;
            mlo_warn(cleaning->warnings, "gap", end,
                     "an outline is open by %s mm at @, and is cut as an open path",
                     mlo_millimetres(point_distance(ends.joints[ends.count].at, end)).text);
        }
    }
    if (!mlo_tree_of_joints(cleaning, &ends.tree, ends.joints, ends.count))
        return false;
    for (int i = 0; i < ends.count; i++)
        ends.joints[i].node = nearest_end(cleaning, &ends, i);
    for (int i = 0; i < ends.count; i++) {
        const struct joint *end = &ends.joints[i];
        if (end->node < i || ends.joints[end->node].node != i)
            continue;
        double gap = point_distance(end->at, ends.joints[end->node].at);
        if (gap > cleaning->tolerance)
            mlo_warn(cleaning->warnings, "gap", end->at,
                     "two open paths end %s mm apart at @, and are not joined",
                     mlo_millimetres(gap).text);
    }
    return true;
}
