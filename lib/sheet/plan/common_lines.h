/* Fitting the equidistant of a contour to the neighbours that it shares an edge with.
 *
 * Where a neighbour is drawn touching, the equidistant would run within it, so the tool follows the
 * drawn line. Where one is a kerf away, the corners are made square, so that the two tracks have
 * the whole edge in common and leave no ridge where three parts meet. */
#ifndef MLO_SHEET_PLAN_COMMON_LINES_H
#define MLO_SHEET_PLAN_COMMON_LINES_H

#include "sheet/plan/neighbours.h"

/* A stretch of the outline that a neighbour has too. */
struct common_line {
    struct stretch along;
    double beside; /* The position on the loop that is being fitted. */
};

/* For one contour at a time. If the preparation's arena fails, the lists are incomplete. */
struct fitting {
    struct preparation *preparation;
    int contour;
    const struct segment *outline; /* With the scrap on its left. */
    int count;
    double distance, tolerance;

    bool crowded; /* A neighbour is within a kerf, or hardly more. */
    ARRAY_OF(struct common_line) lines;
    double on_line;                 /* The length that has been moved to the outline. */
    struct point on_line_at;        /* One place where it has. */
    ARRAY_OF(struct segment) path;  /* The loop as it is fitted. */
    ARRAY_OF(struct segment) clear; /* What it keeps of the equidistant. */

    ARRAY_OF(double) starts; /* How far along the outline each segment starts, and its end. */
    ARRAY_OF(int) touching;  /* Contours. */
    ARRAY_OF(struct stretch) covers, blocked;
    ARRAY_OF(struct keyed) order;
    ARRAY_OF(struct segment) rounded;
};

/* Sets `crowded` and `lines`. The outline is kept until the next call. */
void mlo_fitting_begin(struct fitting *fitting, int contour, const struct segment *outline,
                       int count, double distance);

/* Sets `path` and `clear` for one loop of the equidistant, of which there are `loops`. */
void mlo_fit_loop(struct fitting *fitting, const struct segment *loop, int count, int loops);

/* --- mitres.c */

/* Whether two contours have the same scrap between them. */
bool mlo_contours_face(const struct layout *layout, int first, int second);

/* Makes square each corner of `path` that leads to or from an edge one kerf from a neighbour. */
void mlo_mitre_corners(struct fitting *fitting);

#endif
