/* Draws lines and ovals, in millimetres, onto the path that an arc fit is making. */
#ifndef MLO_FORMATS_DRAWING_PEN_H
#define MLO_FORMATS_DRAWING_PEN_H

#include "formats/drawing/arc_fit.h"

/* centre + across * cos(angle) + up * sin(angle), from the angle `start`. */
struct oval {
    struct point centre, across, up;
    double start, sweep;
};

/* A line, or an arc by its bulge. */
void mlo_pen_segment(struct arc_fit *fit, struct point start, struct point end, double bulge);

/* Exact if it is round, and else fitted. */
void mlo_pen_oval(struct arc_fit *fit, struct oval oval);

/* 1 if two axes keep circles round, -1 if they also mirror them, and else 0. */
int mlo_roundness(struct point across, struct point up, double slack);

/* Whether the path being made comes back to its start. */
bool mlo_pen_comes_round(const struct arc_fit *fit);

/* What has gone wrong so far, if anything. The cause then calls what was drawn last a `thing`. */
megalo_error mlo_pen_fault(struct arc_fit *fit, const char *thing, struct failure *cause);

#endif
