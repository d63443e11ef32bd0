/* A site of radiation sources, and the dose that each gives. Metres, seconds and microsieverts. */
#ifndef SITE_H
#define SITE_H

#include <stdint.h>

enum { MOST_SOURCES = 500, ACCESS_POINTS = 4, DOOR = 0 };

#define SPACING 5.0    /* Between neighbouring sources, on average. */
#define SPEED 0.5      /* Of walking in a suit. */
#define WORK_TIME 10.0 /* To dismantle a source. */

struct place {
    double x, y;
};

/* Point 0 is the door. The access points of each source follow in turn. */
struct site {
    int32_t source_count, point_count, pair_count;
    struct place sources[MOST_SOURCES];
    double strengths[MOST_SOURCES]; /* The dose in a second at one metre. */
    struct place points[1 + MOST_SOURCES * ACCESS_POINTS];
    int32_t before[MOST_SOURCES], after[MOST_SOURCES];
};

/* A made-up site of 1 to MOST_SOURCES sources; radiation.py makes the same one. */
void site_make(struct site *site, int32_t source_count, uint32_t seed);

static inline int32_t first_point_of(int32_t source)
{
    return 1 + source * ACCESS_POINTS;
}

/* -1 for the door. */
static inline int32_t source_of(int32_t point)
{
    return point == DOOR ? -1 : (point - 1) / ACCESS_POINTS;
}

/* The integral of 1 / r^2 from a to b, where r is the distance to `source`. It is infinite for a
 * path through the source. */
double exposure(struct place a, struct place b, struct place source);

/* The dose from one source on the walk between two points. */
double move_dose(const struct site *site, int32_t from, int32_t to, int32_t source);

/* The dose from one source during a job: step in from `entry`, dismantle, and leave by `exit`. */
double job_dose(const struct site *site, int32_t entry, int32_t exit, int32_t source);

/* How far the worker walks during a job. */
double job_length(const struct site *site, int32_t entry, int32_t exit);

#endif
