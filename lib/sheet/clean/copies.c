/* Geometry that repeats a closed path: a whole copy of it, or an open path that runs along it. */
#include "sheet/clean/clean.h"

#include "base/sort.h"

/* Sets `follows` if all of `path` is near `other`. */
static bool check_follows(struct cleaning *cleaning, const struct paths *paths,
                          const struct path *path, const struct path *other, bool *follows)
{
    struct contour outline = {.first = other->first, .count = other->count};
    struct layout layout = {.contours = &outline, .segments = paths->segments};
    struct arena arena = arena_on(cleaning->memory);
    bool worked = spend(cleaning, 4 * WORK_MEASURE * (int64_t)(path->count + other->count)) &&
                  mlo_index_contour(&outline, path_segments(paths, other), &arena);
    *follows = worked;
    for (int i = 0; *follows && i < 2 * path->count; i++) {
        struct point p = mlo_segment_at(&path_segments(paths, path)[i / 2], 0.5 * (i % 2));
        /* Each of two fitted curves may be off by the tolerance. */
        *follows = mlo_contour_near(&layout, 0, p, 2 * cleaning->tolerance);
    }
    mlo_arena_release(&arena);
    return worked;
}

static bool check_copy(struct cleaning *cleaning, const struct paths *paths,
                       const struct path *original, struct path *path)
{
    bool same = false;
    if (!check_follows(cleaning, paths, path, original, &same) ||
        (same && !check_follows(cleaning, paths, original, path, &same)))
        return false;
    if (same) {
        path->closed = false;
        mlo_warn(cleaning->warnings, "duplicate", path_segments(paths, path)->start,
                 "the contour through @ is drawn more than once; a copy is not cut");
    }
    return true;
}

/* Marks each copy as open. */
static bool mark_copies(struct cleaning *cleaning, struct paths *paths, const struct box *boxes,
                        const struct joint *corners)
{
    int count = (int)paths->count;
    double reach = 2 * cleaning->tolerance;
    struct box_tree tree;
    if (!mlo_tree_of_joints(cleaning, &tree, corners, count))
        return false;
    for (int i = 0; i < count; i++) {
        const struct path *original = &paths->items[i];
        struct box_search search = mlo_box_search(&tree, box_grow(box_at(boxes[i].low), reach));
        for (int j; original->closed && (j = mlo_box_next(&search)) >= 0;) {
            bool alike = j > i && paths->items[j].closed && corners[j].group == corners[i].group &&
                         point_distance(boxes[i].high, boxes[j].high) <= 2 * reach;
            if (!spend(cleaning, WORK_GLANCE) ||
                (alike && !check_copy(cleaning, paths, original, &paths->items[j])))
                return false;
        }
    }
    return true;
}

bool mlo_drop_copies(struct cleaning *cleaning, struct paths *closed)
{
    size_t count = closed->count;
    struct box *boxes = mlo_take(&cleaning->scratch, count, sizeof *boxes);
    struct joint *corners = mlo_take(&cleaning->scratch, count, sizeof *corners);
    if (cleaning->scratch.failed)
        return false;
    for (size_t i = 0; i < count; i++) {
        const struct path *path = &closed->items[i];
        boxes[i] = mlo_path_box(path_segments(closed, path), path->count);
        corners[i] = (struct joint){boxes[i].low, path_group(path, true), -1};
    }
    if (!mark_copies(cleaning, closed, boxes, corners))
        return false;
    closed->count = 0;
    for (size_t i = 0; i < count; i++)
        if (closed->items[i].closed)
            closed->items[closed->count++] = closed->items[i];
    return true;
}

struct trimming {
    struct cleaning *cleaning;
    struct paths *paths;
    struct box_tree tree; /* Over the segments that `paths` had at first. */
    int *groups;          /* For each of them. */
    struct stretch *covered;
    size_t count, capacity;
};

/* Lists, in order, the stretches of a segment that run along closed paths. */
static bool find_covered(struct trimming *trimming, const struct segment *segment, int group)
{
    struct cleaning *cleaning = trimming->cleaning;
    double tolerance = cleaning->tolerance;
    struct box_search search = mlo_box_search_near(&trimming->tree, segment, tolerance);
    trimming->count = 0;
    for (int s; (s = mlo_box_next(&search)) >= 0;) {
        const struct segment *other = &trimming->paths->segments[s];
        bool near = trimming->groups[s] == group && !mlo_plainly_apart(segment, other, tolerance);
        struct stretch stretch;
        if (!spend(cleaning, near ? WORK_MEASURE : WORK_GLANCE))
            return false;
        if (!near || !mlo_runs_along(segment, other, tolerance, &stretch))
            continue;
        if (!mlo_grow(cleaning->memory, (void *)&trimming->covered, &trimming->capacity,
                      trimming->count + 1, sizeof stretch))
            return false;
        trimming->covered[trimming->count++] = stretch;
    }
    if (trimming->count > 0)
        mlo_sort(trimming->covered, trimming->count, sizeof(struct stretch), mlo_compare_stretches);
    return true;
}

/* Joins the stretches that meet, and forgets those that are a mere touch. */
static void merge_covered(struct trimming *trimming, double length)
{
    double slack = 2 * trimming->cleaning->tolerance / length;
    size_t kept = 0;
    for (size_t i = 0; i < trimming->count;) {
        struct stretch whole = trimming->covered[i++];
        for (; i < trimming->count && trimming->covered[i].from <= whole.to + slack; i++)
            whole.to = fmax(whole.to, trimming->covered[i].to);
        if (whole.to - whole.from >= fmin(2 * slack, 1))
            trimming->covered[kept++] = (struct stretch){whole.from < slack ? 0 : whole.from,
                                                         whole.to > 1 - slack ? 1 : whole.to};
    }
    trimming->count = kept;
}

static bool trim_path(struct trimming *trimming, const struct segment *segments,
                      const struct path *path)
{
    double dropped = 0;
    struct point at = NOWHERE;
    for (const struct segment *segment = segments; segment < segments + path->count; segment++) {
        if (!find_covered(trimming, segment, path_group(path, true)))
            return false;
        merge_covered(trimming, segment_length(segment));
        double done = 0;
        for (size_t i = 0; i < trimming->count; i++) {
            struct stretch covered = trimming->covered[i];
            if (covered.from > done)
                mlo_paths_extend(trimming->paths, mlo_segment_slice(segment, done, covered.from));
            mlo_paths_finish(trimming->paths, *path);
            done = covered.to;
            dropped += (covered.to - covered.from) * segment_length(segment);
            at = mlo_segment_at(segment, (covered.from + covered.to) / 2);
        }
        if (done < 1)
            mlo_paths_extend(trimming->paths, mlo_segment_slice(segment, done, 1));
    }
    mlo_paths_finish(trimming->paths, *path);
    if (dropped > 0)
        mlo_warn(trimming->cleaning->warnings, "duplicate", at,
                 "%s mm of an open path repeats the contour through @, and is not cut again",
                 mlo_millimetres(dropped).text);
    return !trimming->paths->failed;
}

bool mlo_add_uncovered(struct cleaning *cleaning, const struct paths *open, struct paths *paths)
{
    if (open->count == 0)
        return true;
    struct trimming trimming = {.cleaning = cleaning, .paths = paths};
    trimming.groups = mlo_take(&cleaning->scratch, paths->segment_count, sizeof(int));
    if (!trimming.groups || !mlo_box_tree_of_segments(&trimming.tree, &cleaning->scratch,
                                                      paths->segments, (int)paths->segment_count))
        return false;
    /* The segments of dropped copies are of no group. */
    for (size_t s = 0; s < paths->segment_count; s++)
        trimming.groups[s] = INT32_MIN;
    for (size_t i = 0; i < paths->count; i++)
        for (int s = 0; s < paths->items[i].count; s++)
            trimming.groups[paths->items[i].first + s] = path_group(&paths->items[i], true);
    bool worked = true;
    for (size_t i = 0; worked && i < open->count; i++)
        worked = trim_path(&trimming, path_segments(open, &open->items[i]), &open->items[i]);
    mlo_free(cleaning->memory, trimming.covered);
    return worked;
}
