/* Where segments run near each other. */
#ifndef MLO_SHEET_CLOSENESS_H
#define MLO_SHEET_CLOSENESS_H

#include "sheet/geometry.h"

/* Contours that run together for less than this many tolerances only touch. */
enum { SHORTEST_SHARED = 10 };

/* Two places on a segment, or two distances along a path. */
struct stretch {
    double from, to;
};

/* For sorting by `from`. It serves any structure that starts with a stretch. */
int mlo_compare_stretches(const void *first, const void *second);

/* A quick test that may miss: whether two segments stay more than `reach` apart. */
bool mlo_plainly_apart(const struct segment *first, const struct segment *second, double reach);

/* Whether `first` runs along `second`, and where. */
bool mlo_runs_along(const struct segment *first, const struct segment *second, double tolerance,
                    struct stretch *stretch);

/* The same, if they run in opposite directions. */
bool mlo_runs_against(const struct segment *first, const struct segment *second, double tolerance,
                      struct stretch *stretch);

/* Moves a segment to its left, or to its right by a negative distance. False for an arc that is too
 * tight for that. */
bool mlo_segment_shift(const struct segment *segment, double distance, struct segment *shifted);

/* Shrinks a disc, which touches `base` and lies along `normal`, until the segment is no further
 * within it than `slack`. Returns its radius. */
double mlo_shrink_disc(const struct segment *segment, struct point base, struct point normal,
                       double radius, double slack);

/* The edge of what is within reach of a segment has four pieces, and each can be met twice. */
enum { MOST_NEAR_STRETCHES = 5 };

/* The number of stretches of `first` that are within `reach` of `second`. They come in order. */
int mlo_stretches_near(const struct segment *first, const struct segment *second, double reach,
                       struct stretch stretches[MOST_NEAR_STRETCHES]);

#endif
