#include "sheet/paths.h"

static bool has_length(const struct segment *segment)
{
    return point_distance(segment->start, segment->end) > 10 * HAIR;
}

static void move_ends(struct segment *segment, struct point start, struct point end)
{
    if (start.x != segment->start.x || start.y != segment->start.y || end.x != segment->end.x ||
        end.y != segment->end.y)
        *segment = mlo_segment_from_bulge(start, end, segment_bulge(segment));
}

/* A line gives way to an arc, so that the arc keeps its centre. */
static void join(struct segment *last, struct segment *next)
{
    if (segment_is_arc(next) && !segment_is_arc(last) &&
        segment_length(last) > 2 * point_distance(last->end, next->start) + 20 * HAIR)
        last->end = next->start;
    else
        move_ends(next, last->end, next->end);
}

static void append(struct paths *paths, struct segment segment)
{
    if (paths->segment_count > paths->begun) {
        struct segment *last = &paths->segments[paths->segment_count - 1];
        if (!has_length(last)) {
            *last = segment;
            return;
        }
        join(last, &segment);
        if (!has_length(&segment))
            return;
    }
    if (paths->failed ||
        !mlo_grow(paths->memory, (void *)&paths->segments, &paths->segment_capacity,
                  paths->segment_count + 1, sizeof *paths->segments))
        paths->failed = true;
    else
        paths->segments[paths->segment_count++] = segment;
}

void mlo_paths_extend(struct paths *paths, struct segment segment)
{
    if (fabs(segment.sweep) > PI + 1e-12) {
        append(paths, mlo_segment_slice(&segment, 0, 0.5));
        append(paths, mlo_segment_slice(&segment, 0.5, 1));
    } else {
        append(paths, segment);
    }
}

void mlo_paths_follow(struct paths *paths, const struct paths *source, const struct path *path,
                      bool backwards)
{
    const struct segment *segments = path_segments(source, path);
    for (int i = 0; i < path->count; i++)
        append(paths, backwards ? segment_reversed(&segments[path->count - 1 - i]) : segments[i]);
}

static void close_path(struct paths *paths)
{
    struct point start = paths->segments[paths->begun].start;
    for (; paths->segment_count > paths->begun + 1; paths->segment_count--) {
        struct segment *last = &paths->segments[paths->segment_count - 1];
        move_ends(last, last->start, start);
        if (has_length(last))
            return;
    }
}

void mlo_paths_finish(struct paths *paths, struct path label)
{
    if (paths->failed || paths->segment_count == paths->begun)
        return;
    if (!mlo_grow(paths->memory, (void *)&paths->items, &paths->capacity, paths->count + 1,
                  sizeof *paths->items)) {
        paths->failed = true;
        return;
    }
    if (label.closed)
        close_path(paths);
    label.first = (int)paths->begun;
    label.count = (int)(paths->segment_count - paths->begun);
    label.closed = label.closed && label.count > 1;
    paths->items[paths->count++] = label;
    paths->begun = paths->segment_count;
}

void mlo_paths_copy(struct paths *paths, const struct paths *source, const struct path *path)
{
    mlo_paths_follow(paths, source, path, false);
    mlo_paths_finish(paths, *path);
}

void mlo_paths_truncate(struct paths *paths, size_t count)
{
    paths->count = count;
    paths->begun = 0;
    if (count > 0)
        paths->begun = (size_t)paths->items[count - 1].first + paths->items[count - 1].count;
    paths->segment_count = paths->begun;
    paths->failed = false;
}

void mlo_paths_release(struct paths *paths)
{
    mlo_free(paths->memory, paths->items);
    mlo_free(paths->memory, paths->segments);
    *paths = paths_on(paths->memory);
}
