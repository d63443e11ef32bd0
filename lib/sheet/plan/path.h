/* Segments in an array that grows. A failure to grow sticks, so test `failed` once. */
#ifndef MLO_SHEET_PLAN_PATH_H
#define MLO_SHEET_PLAN_PATH_H

#include "base/memory.h"
#include "sheet/geometry.h"

#include <limits.h>

struct path {
    struct memory *memory;
    struct segment *items;
    int count;
    size_t capacity;
    bool failed;
};

static inline struct path path_on(struct memory *memory)
{
    return (struct path){memory, NULL, 0, 0, false};
}

static inline void path_add(struct path *path, struct segment segment)
{
    if (path->count < INT_MAX / 4 && mlo_grow(path->memory, (void *)&path->items, &path->capacity,
                                              (size_t)path->count + 1, sizeof segment))
        path->items[path->count++] = segment;
    else
        path->failed = true;
}

static inline void path_add_all(struct path *path, const struct segment *segments, int count)
{
    for (int i = 0; i < count; i++)
        path_add(path, segments[i]);
}

/* Adds the stretch between two places, unless it has no length. */
static inline void path_add_slice(struct path *path, const struct segment *segment, double from,
                                  double to)
{
    if ((to - from) * segment_length(segment) > HAIR)
        path_add(path, mlo_segment_slice(segment, from, to));
}

/* False only if the segment is further than `reach` from p. The box of a wide arc holds much that
 * is far from it, and this is much quicker than the distance. */
static inline bool segment_may_reach(const struct segment *segment, struct point p, double reach)
{
    return !segment_is_arc(segment) ||
           fabs(point_distance(p, segment->centre) - segment->radius) <= reach;
}

static inline void path_release(struct path *path)
{
    mlo_free(path->memory, path->items);
    *path = path_on(path->memory);
}

#endif
