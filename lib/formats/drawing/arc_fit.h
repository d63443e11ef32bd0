/* Follows a curve with few arcs and lines, tangent to each other wherever the curve is smooth. */
#ifndef MLO_FORMATS_DRAWING_ARC_FIT_H
#define MLO_FORMATS_DRAWING_ARC_FIT_H

#include "sheet/input.h"

/* The point at t, from 0 to 1, of one smooth span of a curve. */
typedef struct point (*curve_fn)(const void *curve, int span, double t);

struct sample {
    struct point at;
    struct point arriving, leaving; /* Of length 1. */
};

enum fit_fault {
    FIT_FINE,
    FIT_OUT_OF_RANGE,
    FIT_TOO_LONG,
    FIT_TOO_CLIPPED,
    FIT_NO_MEMORY,
    FIT_STOPPED
};

struct arc_fit {
    struct paths *paths; /* Its path being made is extended. */
    struct watch *watch;
    double tolerance;
    int64_t samples_left;
    enum fit_fault fault; /* Sticks. */
    struct sample *samples;
    size_t count, capacity;
};

/* Adds the next span, which bends one way no more than `bends` times. */
void mlo_arc_fit_add(struct arc_fit *fit, curve_fn at, const void *curve, int span, int bends);

/* Fits the spans added since the last call. */
void mlo_arc_fit_finish(struct arc_fit *fit);
void mlo_arc_fit_release(struct arc_fit *fit);

#endif
