/* Open paths whose ends nearly meet. Where they form an outline it is closed: a gap becomes a tab,
 * which is not cut, and ends that cross are cut back to their corner.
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

/* Where an end is cut back to. */
struct corner {
    bool found;
    struct point at;
    double tail; /* The length that is dropped. */
};

struct loose_ends {
    struct cleaning *cleaning;
    struct paths *paths;
    struct joint *joints; /* The group of each is its path, and the node is the end nearest it. */
    struct point *headings;
    struct corner *corners;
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
        if (i == end || distance > reach ||
            path_of(ends, i)->purpose != path_of(ends, end)->purpose)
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

/* Number `index` of a path's segments, as they are met on entering it at `end`. */
static struct segment inwards(const struct loose_ends *ends, int end, int index)
{
    const struct path *path = path_of(ends, end);
    const struct segment *segments = path_segments(ends->paths, path);
    return end % 2 ? segment_reversed(&segments[path->count - 1 - index]) : segments[index];
}

/* As mlo_segment_meet(), but the start of one may also stop just short of the other. */
static bool meet_or_touch(const struct segment *own, const struct segment *other, double tolerance,
                          struct meeting *meeting)
{
    struct meeting meetings[2];
    int count = mlo_segment_meet(own, other, meetings);
    if (count > 0)
        *meeting = meetings[count == 2 && meetings[1].first < meetings[0].first];
    else if (mlo_segment_distance(other, own->start) <= tolerance)
        *meeting = (struct meeting){own->start, 0, mlo_segment_nearest(other, own->start)};
    else if (mlo_segment_distance(own, other->start) <= tolerance)
        *meeting = (struct meeting){other->start, mlo_segment_nearest(own, other->start), 0};
    else
        return false;
    return true;
}

static void find_corner(struct loose_ends *ends, int end, int other)
{
    double own_limit = longest_tail(length_of(ends, end));
    double other_limit = longest_tail(length_of(ends, other)), own_passed = 0;
    for (int i = 0; i < path_of(ends, end)->count && own_passed <= own_limit; i++) {
        struct segment own = inwards(ends, end, i);
        double other_passed = 0;
        for (int k = 0; k < path_of(ends, other)->count && other_passed <= other_limit; k++) {
            struct segment beside = inwards(ends, other, k);
            struct meeting meeting;
            if (spend(ends->cleaning, WORK_MEASURE) &&
                meet_or_touch(&own, &beside, ends->cleaning->tolerance, &meeting)) {
                double own_tail = own_passed + meeting.first * segment_length(&own);
                double other_tail = other_passed + meeting.second * segment_length(&beside);
                if (own_tail <= own_limit && other_tail <= other_limit) {
                    ends->corners[end] = (struct corner){true, meeting.at, own_tail};
                    ends->corners[other] = (struct corner){true, meeting.at, other_tail};
                    return;
                }
            }
            other_passed += segment_length(&beside);
        }
        own_passed += segment_length(&own);
    }
}

/* Ends that have run well past each other leave no gap, though they may not cross near enough. */
static bool have_passed(const struct loose_ends *ends, int end, int other)
{
    struct point across = point_sub(ends->joints[other].at, ends->joints[end].at);
    return !ends->corners[end].found && point_norm(across) > NEAR_MISS &&
           point_dot(ends->headings[end], across) < -ends->cleaning->tolerance &&
           point_dot(ends->headings[other], across) > ends->cleaning->tolerance;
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
        int exit = entry ^ 1;
        entry = partner(ends, exit);
        if (entry >= 0 && have_passed(ends, exit, entry))
            return false;
        gaps += entry >= 0 && !ends->corners[entry].found ? gap_at(ends, entry) : 0;
    }
    return entry == start && length > 0 && gaps <= GAP_SHARE * length;
}

static void follow_without_tails(struct loose_ends *ends, int entry)
{
    double from = ends->corners[entry].tail;
    double to = length_of(ends, entry) - ends->corners[entry ^ 1].tail;
    for (int i = 0; i < path_of(ends, entry)->count; i++) {
        struct segment segment = inwards(ends, entry, i);
        double length = segment_length(&segment);
        if (from < length && to > 0)
            mlo_paths_extend(ends->paths, mlo_segment_slice(&segment, fmax(from / length, 0),
                                                            fmin(to / length, 1)));
        from -= length;
        to -= length;
    }
}

static bool is_tab(const struct loose_ends *ends, int end)
{
    return !ends->corners[end].found && gap_at(ends, end) > ends->cleaning->tolerance;
}

/* Returns false if it would be flat. */
static bool add_outline(struct loose_ends *ends, int start)
{
    struct paths *paths = ends->paths;
    struct path label = *path_of(ends, start);
    int entry = start;
    do {
        label = path_of(ends, entry)->order < label.order ? *path_of(ends, entry) : label;
        follow_without_tails(ends, entry);
        struct point exit = ends->joints[entry ^ 1].at;
        entry = partner(ends, entry ^ 1);
        if (is_tab(ends, entry))
            mlo_paths_extend(paths, segment_line(exit, ends->joints[entry].at));
    } while (entry != start);
    const struct segment *segments = paths->segments + paths->begun;
    int count = (int)(paths->segment_count - paths->begun);
    if (is_flat(mlo_path_area(segments, count), mlo_path_length(segments, count),
                ends->cleaning->tolerance)) {
        paths->segment_count = paths->begun;
        return false;
    }
    label.closed = true;
    mlo_paths_finish(paths, label);
    return true;
}

void mlo_report_tails(struct cleaning *cleaning, struct point corner, double length)
{
    mlo_warn(cleaning->warnings, "overshoot", corner,
             "closed the corner at @, and left out the %s mm of tails that overshoot it",
             mlo_millimetres(length).text);
}

/* For the outline that was added last. */
static void note_joints(struct loose_ends *ends, int start)
{
    struct cleaning *cleaning = ends->cleaning;
    int entry = start;
    do {
        int exit = entry ^ 1;
        ends->in_outline[entry / 2] = true;
        entry = partner(ends, exit);
        double tails = ends->corners[exit].tail + ends->corners[entry].tail;
        if (tails > cleaning->tolerance)
            mlo_report_tails(cleaning, ends->corners[entry].at, tails);
        if (!is_tab(ends, entry))
            continue;
        struct drawn_tab tab = {(int)ends->paths->count - 1, ends->joints[exit].at,
                                ends->joints[entry].at};
        ARRAY_ADD(cleaning->lasting, cleaning->tabs, tab);
        mlo_warn(cleaning->warnings, "gap", ends->joints[MIN(exit, entry)].at,
                 "an outline has a gap of %s mm at @, which is left uncut as a tab",
                 mlo_millimetres(gap_at(ends, entry)).text);
    } while (entry != start);
}

static void report_near_miss(const struct loose_ends *ends, int end)
{
    double gap = gap_at(ends, end);
    if (!ends->in_outline[end / 2] && gap > ends->cleaning->tolerance && gap <= NEAR_MISS)
        mlo_warn(ends->cleaning->warnings, "gap", ends->joints[end].at,
                 "two open paths end %s mm apart at @, and are not joined",
                 mlo_millimetres(gap).text);
}

/* The outlines stay last. */
static void drop_used_paths(struct loose_ends *ends)
{
    struct paths *paths = ends->paths;
    size_t count = paths->count;
    for (int end = 0; end < ends->count; end += 2)
        if (ends->in_outline[end / 2])
            paths->items[ends->joints[end].group].count = 0;
    paths->count = 0;
    for (size_t i = 0; i < count; i++)
        if (paths->items[i].count > 0)
            paths->items[paths->count++] = paths->items[i];
    for (int i = 0; i < ends->cleaning->tabs.count; i++)
        ends->cleaning->tabs.items[i].contour -= (int)(count - paths->count);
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
    ends.corners = mlo_take(&cleaning->scratch, 2 * paths->count, sizeof *ends.corners);
    ends.seen = mlo_take(&cleaning->scratch, paths->count, sizeof *ends.seen);
    ends.in_outline = mlo_take(&cleaning->scratch, paths->count, sizeof *ends.in_outline);
    if (cleaning->scratch.failed)
        return false;
    for (size_t i = 0; i < paths->count; i++)
        if (!paths->items[i].closed && paths->items[i].purpose != PURPOSE_MARK)
            add_ends(&ends, (int)i);
    if (!pair_ends(&ends))
        return false;
    for (int end = 0; end < ends.count; end++)
        if (partner(&ends, end) > end)
            find_corner(&ends, end, partner(&ends, end));
    for (int end = 0; end < ends.count; end += 2)
        if (starts_outline(&ends, end) && add_outline(&ends, end))
            note_joints(&ends, end);
    for (int end = 0; end < ends.count; end++)
        if (partner(&ends, end) > end)
            report_near_miss(&ends, end);
    drop_used_paths(&ends);
    return !paths->failed && !cleaning->lasting->failed;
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
            mlo_warn_damage(
                cleaning->warnings, "gap", path->start,
                "the path from @ lacks %s mm of being closed, so contour %d within it is cut as "
                "a part and not as a hole",
                mlo_millimetres(gap).text, part);
    }
}
