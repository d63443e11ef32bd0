/* Problems of any size in the plane, shaped like sheets to be cut. */
#ifndef TESTS_LAYOUT_H
#define TESTS_LAYOUT_H

#include "megalo/megalo.h"

/* Round parts stand in a square grid of this pitch, numbered at random. */
#define LAYOUT_PITCH 10.0
/* What a pierce beside a part that is already cut costs, where that is allowed. */
#define LAYOUT_PENALTY 1e7

enum layout_rules { LAYOUT_NO_RULES, LAYOUT_RULES, LAYOUT_RULES_WITH_TWINS };

struct layout {
    int side;  /* Parts in a row. */
    int holes; /* In each part, to be cut before it. */
    int jobs;  /* Around each contour. With 1, a contour is its centre. */
    /* A pierce on a part closes once the part that it faces is cut. Its twin never does. */
    enum layout_rules rules;
    megalo_metric metric;
    double jitter;   /* Of the parts' centres. */
    double job_cost; /* The same for all. */
    double lift;     /* What a move pays for passing over a part that is cut, by terms on demand. */
    /* What a part's job pays once the three parts that it faces most are cut, by listed terms. */
    double breach;
};

/* Routes start one pitch to the left of the first corner, and end anywhere. */
megalo_problem *layout_problem(struct layout layout);

/* What the callback of a layout with lifts reads. */
struct layout_map {
    struct layout layout;
    double *coordinates;
    int *part_in; /* By cell. */
};

/* As layout_problem(), for any layout. Free the map after the problem. */
megalo_problem *mapped_layout_problem(struct layout layout, struct layout_map *map);
void layout_map_free(struct layout_map *map);

#endif
