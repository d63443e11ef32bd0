/* Segments in an array that grows. A failure to grow sticks, so test `failed` once. */
#ifndef MLO_SHEET_PLAN_SEGMENT_LIST_H
#define MLO_SHEET_PLAN_SEGMENT_LIST_H

#include "base/memory.h"
#include "sheet/geometry.h"

#include <limits.h>

struct segment_list {
    struct memory *memory;
    struct segment *items;
    int count;
    size_t capacity;
    bool failed;
};

static inline struct segment_list segments_on(struct memory *memory)
{
    return (struct segment_list){memory, NULL, 0, 0, false};
}

static inline void segments_add(struct segment_list *list, struct segment segment)
{
    if (list->count < INT_MAX / 4 && mlo_grow(list->memory, (void *)&list->items, &list->capacity,
                                              (size_t)list->count + 1, sizeof segment))
        list->items[list->count++] = segment;
    else
        list->failed = true;
}

static inline void segments_add_all(struct segment_list *list, const struct segment *segments,
                                    int count)
{
    for (int i = 0; i < count; i++)
        segments_add(list, segments[i]);
}

/* Adds the stretch between two places, unless it has no length. */
static inline void segments_add_slice(struct segment_list *list, const struct segment *segment,
                                      double from, double to)
{
    if ((to - from) * segment_length(segment) > HAIR)
        segments_add(list, mlo_segment_slice(segment, from, to));
}

/* False only if the segment is further than `reach` from p. The box of a wide arc holds much that
 * is far from it, and this is much quicker than the distance. */
static inline bool segment_may_reach(const struct segment *segment, struct point p, double reach)
{
    return !segment_is_arc(segment) ||
           fabs(point_distance(p, segment->centre) - segment->radius) <= reach;
}

static inline void segments_release(struct segment_list *list)
{
    mlo_free(list->memory, list->items);
    *list = segments_on(list->memory);
}

#endif
