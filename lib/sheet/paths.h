/* A growing list of paths: what is added to a sheet, and what each step of cleaning makes of it. */
#ifndef MLO_SHEET_PATHS_H
#define MLO_SHEET_PATHS_H

#include "base/memory.h"
#include "sheet/geometry.h"

enum { SEGMENT_LIMIT = 8000000 };

enum purpose {
    PURPOSE_CUT,
    PURPOSE_MARK,
    PURPOSE_STOCK,
};

enum { NO_LAYER = -1, NO_NAME = -1, NO_ENCLOSURE = -1 };

struct path {
    int first, count;     /* At least one segment. A lone one may have no length. */
    int layer;            /* NO_LAYER for a stock outline that the caller gave. */
    int colour, linetype; /* NO_NAME if the caller gave it. */
    int enclosure;        /* The innermost insert or layer that it lies within, or NO_ENCLOSURE. */
    int group; /* The same for the paths of one layer and purpose. Not negative but for stock that
                  the caller gave. */
    int hidden_by; /* The layer that hides it in the drawing, or NO_LAYER. */
    int order;     /* Its place in the drawing, which is the number of its shape. */
    enum purpose purpose;
    bool closed;
    bool even_odd; /* For a window of a clip, the rule that tells its holes. */
    bool dashed;   /* In the drawing. */
};

/* A failure to grow sticks, so add all there is and test `failed` once. */
struct paths {
    struct memory *memory;
    struct path *items;
    size_t count, capacity;
    struct segment *segments;
    size_t segment_count, segment_capacity;
    size_t begun; /* The first segment of the path being made. */
    bool failed;
};

static inline struct paths paths_on(struct memory *memory)
{
    return (struct paths){.memory = memory};
}

static inline struct segment *path_segments(const struct paths *paths, const struct path *path)
{
    return paths->segments + path->first;
}

static inline bool point_in_range(struct point p)
{
    return fabs(p.x) <= LARGEST_SHEET_COORDINATE && fabs(p.y) <= LARGEST_SHEET_COORDINATE;
}

/* Whether a segment so given is finite and stays near the range of coordinates. */
static inline bool bulge_in_range(struct point start, struct point end, double bulge)
{
    return point_in_range(start) && point_in_range(end) &&
           point_distance(start, end) * fabs(bulge) <= 2 * LARGEST_SHEET_COORDINATE;
}

/* Extends the path being made. The segment is moved to join it exactly, halved if it is more than a
 * half circle, and dropped if it has no length. */
void mlo_paths_extend(struct paths *paths, struct segment segment);

/* Extends it by all of a path of another list. */
void mlo_paths_follow(struct paths *paths, const struct paths *source, const struct path *path,
                      bool backwards);

/* Ends the path being made, if any, and gives it all of `label` but the range of segments. */
void mlo_paths_finish(struct paths *paths, struct path label);

void mlo_paths_copy(struct paths *paths, const struct paths *source, const struct path *path);

/* Keeps the first `count` paths, and forgets a failure. */
void mlo_paths_truncate(struct paths *paths, size_t count);
void mlo_paths_release(struct paths *paths);

#endif
