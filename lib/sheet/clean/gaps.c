/* Open paths whose ends nearly meet. They stay open, since a gap may be a tab that holds a part.
 * But where they form an outline, what lies within it is still inside a part.
 *
 * Of the paths looked at, number i has the ends 2i and 2i + 1. */
#include "sheet/clean/clean.h"

/* The widest gap in an outline, in mm, and the most of its length that gaps may take. */
#define WIDEST_GAP 5.0
#define GAP_SHARE 0.05

/* Ends that are in no outline are reported only if they are this near. */
#define NEAR_MISS 1.0

/* A path is taken to go round something if its ends are at most this share of its length apart. */
#define WIDEST_OPENING 0.75

struct loose_ends {
    struct cleaning *cleaning;
    struct paths *paths;
    struct joint *joints; /* The group of each is its path, and the node is the end nearest it. */
    struct point *headings;
    bool *seen, *in_outline; /* For each path. */
    struct box_tree tree;
    int count;
};

static void add_ends(struct loose_ends *ends, int number)
{
    const struct path *path = &ends->paths->items[number];
    const struct segment *first = path_segments(ends->paths, path);
    const struct segment *last = first + path->count - 1;
    ends->headings[ends->count] = point_scale(mlo_segment_tangent(first, 0), -1);
    ends->joints[ends->count++] = (struct joint){first->start, number, -1};
    ends->headings[ends->count] = mlo_segment_tangent(last, 1);
    ends->joints[ends->count++] = (struct joint){last->end, number, -1};
}

static const struct path *path_of(const struct loose_ends *ends, int end)
{
    return &ends->paths->items[ends->joints[end].group];
}

static double length_of(const struct loose_ends *ends, int end)
{
    return mlo_path_length(path_segments(ends->paths, path_of(ends, end)),
                           path_of(ends, end)->count);
}

/* Leaves aside ends that lie side by side, as in hatching, and the other end of a short stroke. */
static int nearest_end(const struct loose_ends *ends, int end, double reach)
{
    struct point at = ends->joints[end].at;
    int nearest = -1;
    struct box_search search = mlo_box_search(&ends->tree, box_grow(box_at(at), reach));
    for (int i; (i = mlo_box_next(&search)) >= 0 && spend(ends->cleaning, WORK_GLANCE);) {
        double distance = point_distance(at, ends->joints[i].at);
        if (i == end || distance > reach)
            continue;
        if (i == (end ^ 1) ? distance <= GAP_SHARE * length_of(ends, end)
                           : point_dot(ends->headings[end], ends->headings[i]) < 0.99) {
            reach = distance;
            nearest = i;
            search.box = box_grow(box_at(at), reach);
        }
    }
    return nearest;
}

/* The end across the gap, if each is the nearest to the other; else -1. */
static int partner(const struct loose_ends *ends, int end)
{
    int other = ends->joints[end].node;
    return other >= 0 && ends->joints[other].node == end ? other : -1;
}

static double gap_at(const struct loose_ends *ends, int end)
{
    return point_distance(ends->joints[end].at, ends->joints[ends->joints[end].node].at);
}

/* Whether going on from path to path leads back, with little of the way spent in gaps. */
static bool starts_outline(struct loose_ends *ends, int start)
{
    double length = 0;
    double gaps = 0;
    int entry = start;
    while (entry >= 0 && !ends->seen[entry / 2]) {
        ends->seen[entry / 2] = true;
        length += length_of(ends, entry);
        entry = partner(ends, entry ^ 1);
        gaps += entry >= 0 ? gap_at(ends, entry) : 0;
    }
    return entry == start && length > 0 && gaps <= GAP_SHARE * length;
}

static void add_ghost(struct loose_ends *ends, int start)
{
    struct paths *paths = ends->paths;
    struct path label = *path_of(ends, start);
    int entry = start;
    do {
        const struct path path = *path_of(ends, entry);
        for (int i = 0; i < path.count; i++) {
            struct segment segment =
                paths->segments[path.first + (entry % 2 ? path.count - 1 - i : i)];
            mlo_paths_extend(paths, entry % 2 ? segment_reversed(&segment) : segment);
        }
        ends->in_outline[entry / 2] = true;
        struct point exit = ends->joints[entry ^ 1].at;
        entry = partner(ends, entry ^ 1);
        mlo_paths_extend(paths, segment_line(exit, ends->joints[entry].at));
    } while (entry != start);
    label.purpose = PURPOSE_GHOST;
    label.stand_in = ends->joints[start].group;
    label.closed = true;
    mlo_paths_finish(paths, label);
}

static void report_gap(const struct loose_ends *ends, int end)
{
    double gap = gap_at(ends, end);
    if (gap <= ends->cleaning->tolerance)
        return;
    if (ends->in_outline[end / 2])
        mlo_warn(
            ends->cleaning->warnings, "gap", ends->joints[end].at,
            "an outline has a gap of %s mm at @, and is cut open, as drawn, with no kerf or leads",
            mlo_millimetres(gap).text);
    else if (gap <= NEAR_MISS)
        mlo_warn(ends->cleaning->warnings, "gap", ends->joints[end].at,
                 "two open paths end %s mm apart at @, and are not joined",
                 mlo_millimetres(gap).text);
}

static bool pair_ends(struct loose_ends *ends)
{
    struct cleaning *cleaning = ends->cleaning;
    if (!mlo_tree_of_joints(cleaning, &ends->tree, ends->joints, ends->count))
        return false;
    /* Hatching puts thousands of ends within reach of each other, so give up on those in time. */
    int64_t work_left = cleaning->work_left;
    cleaning->work_left /= 4;
    for (int i = 0; i < ends->count && spend(cleaning, 0); i++)
        ends->joints[i].node = nearest_end(ends, i, fmax(WIDEST_GAP, 5 * cleaning->tolerance));
    if (!spend(cleaning, 0))
        mlo_warn(cleaning->warnings, "assumed", NOWHERE,
                 "the open paths lie too densely for all gaps to be found");
    cleaning->work_left = work_left;
    return true;
}

bool mlo_bridge_gaps(struct cleaning *cleaning, struct paths *paths)
{
    struct loose_ends ends = {.cleaning = cleaning, .paths = paths};
    ends.joints = mlo_take_raw(&cleaning->scratch, 2 * paths->count, sizeof *ends.joints);
    ends.headings = mlo_take_raw(&cleaning->scratch, 2 * paths->count, sizeof *ends.headings);
    ends.seen = mlo_take(&cleaning->scratch, paths->count, sizeof *ends.seen);
    ends.in_outline = mlo_take(&cleaning->scratch, paths->count, sizeof *ends.in_outline);
    if (cleaning->scratch.failed)
        return false;
    for (size_t i = 0; i < paths->count; i++)
        if (!paths->items[i].closed && paths->items[i].purpose != PURPOSE_MARK)
            add_ends(&ends, (int)i);
    if (!pair_ends(&ends))
        return false;
    for (int end = 0; end < ends.count; end += 2)
        if (starts_outline(&ends, end))
            add_ghost(&ends, end);
    for (int end = 0; end < ends.count; end++)
        if (partner(&ends, end) > end)
            report_gap(&ends, end);
    return !paths->failed;
}

/* A part that lies within an open path and the line between its ends; else -1. */
static int part_within(struct cleaning *cleaning, const struct layout *layout, int open)
{
    const struct contour *outer = &layout->contours[open];
    struct box_search search = mlo_box_search(&layout->tree, outer->box);
    for (int s; (s = mlo_box_next(&search)) >= 0 && spend(cleaning, WORK_GLANCE);) {
        const struct contour *inner = &layout->contours[layout->owners[s]];
        if (s == inner->first && inner->role == MEGALO_ROLE_PART &&
            inner->parent == outer->parent && box_holds(outer->box, inner->box) &&
            mlo_side_of(cleaning, layout, open, layout->segments[s].start) > 0)
            return layout->owners[s];
    }
    return -1;
}

void mlo_report_wide_gaps(struct cleaning *cleaning, const struct layout *layout)
{
    for (int i = 0; i < layout->cut_count; i++) {
        const struct contour *contour = &layout->contours[i];
        const struct segment *path = contour_path(layout, i);
        double gap = point_distance(path->start, path[contour->count - 1].end);
        if (contour->role != MEGALO_ROLE_OPEN || gap > WIDEST_OPENING * contour->length)
            continue;
        int part = part_within(cleaning, layout, i);
        if (part >= 0)
            mlo_warn(
                cleaning->warnings, "gap", path->start,
                "the path from @ lacks %s mm of being closed, so contour %d within it is cut as "
                "a part and not as a hole",
                mlo_millimetres(gap).text, part);
    }
}
