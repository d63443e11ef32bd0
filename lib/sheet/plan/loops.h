/* Splitting a curve that crosses itself into loops that do not.
 *
 * A walk follows the curve and changes to the other strand at every crossing. The rim of any region
 * that the curve bounds does just that, so it is one of the walks that close. */
#ifndef MLO_SHEET_PLAN_LOOPS_H
#define MLO_SHEET_PLAN_LOOPS_H

#include "sheet/plan/segment_list.h"
#include "sheet/watch.h"

/* Neighbours on a curve may miss or overlap each other by this much along its direction. */
#define JOINT_SLACK 2e-4

struct loop {
    int first, count; /* In loops.path. */
    double area;      /* Positive counter-clockwise. */
};

struct loops {
    struct segment_list path;
    struct loop *items;
    int count;
    size_t capacity;
};

static inline struct loops loops_on(struct memory *memory)
{
    return (struct loops){segments_on(memory), NULL, 0, 0};
}

static inline const struct segment *loop_path(const struct loops *loops, int loop)
{
    return loops->path.items + loops->items[loop].first;
}

/* The curve runs from each segment to the next, and from the last to the first, except where
 * `broken` (which may be NULL) is set for a segment; a walk that gets there is dropped. Replaces
 * the content of `loops`. False if memory runs out or the watch cancels. */
bool mlo_find_loops(struct loops *loops, const struct segment *curve, const bool *broken, int count,
                    struct watch *watch);

void mlo_loops_release(struct loops *loops);

#endif
