#include "formats/drawing/pen.h"

void mlo_pen_segment(struct arc_fit *fit, struct point start, struct point end, double bulge)
{
    if (watch_cancelled(fit->watch, 1))
        fit->fault = FIT_STOPPED;
    else if (bulge_in_range(start, end, bulge))
        mlo_paths_extend(fit->paths, mlo_segment_from_bulge(start, end, bulge));
    else
        fit->fault = FIT_OUT_OF_RANGE;
}

/* Each span is at most half a turn. */
static int spans_of(const struct oval *oval)
{
    return 1 + (fabs(oval->sweep) > PI);
}

static struct point oval_at(const void *curve, int span, double t)
{
    const struct oval *oval = curve;
    double angle = oval->start + oval->sweep * (span + t) / spans_of(oval);
    return point_step(point_step(oval->centre, oval->across, cos(angle)), oval->up, sin(angle));
}

int mlo_roundness(struct point across, struct point up, double slack)
{
    if (point_distance(up, point_left(across)) <= slack)
        return 1;
    return point_distance(across, point_left(up)) <= slack ? -1 : 0;
}

void mlo_pen_oval(struct arc_fit *fit, struct oval oval)
{
    int round = mlo_roundness(oval.across, oval.up, fit->tolerance / 100);
    for (int span = 0; span < spans_of(&oval); span++) {
        if (round)
            mlo_pen_segment(fit, oval_at(&oval, span, 0), oval_at(&oval, span, 1),
                            round * tan(oval.sweep / spans_of(&oval) / 4));
        else
            mlo_arc_fit_add(fit, oval_at, &oval, span, 4);
    }
    mlo_arc_fit_finish(fit);
}

bool mlo_pen_comes_round(const struct arc_fit *fit)
{
    const struct paths *paths = fit->paths;
    return paths->segment_count > paths->begun &&
           point_distance(paths->segments[paths->begun].start,
                          paths->segments[paths->segment_count - 1].end) <= fit->tolerance;
}

megalo_error mlo_pen_fault(struct arc_fit *fit, const char *thing, struct failure *cause)
{
    if (fit->fault == FIT_NO_MEMORY || fit->paths->failed)
        return FAIL_MEMORY(cause);
    if (watch_cancelled(fit->watch, 1))
        return FAIL(cause, MEGALO_ERROR_STOPPED, "cancelled");
    if (fit->fault == FIT_OUT_OF_RANGE)
        return FAIL(cause, MEGALO_ERROR_LIMIT, "this %s reaches past 1e9 mm", thing);
    if (fit->fault == FIT_TOO_LONG)
        return FAIL(cause, MEGALO_ERROR_LIMIT,
                    "following the curves up to here takes too many points; check the units, or "
                    "raise the tolerance");
    if (fit->fault == FIT_TOO_CLIPPED)
        return FAIL(cause, MEGALO_ERROR_LIMIT,
                    "clipping the drawing up to this %s takes too long; apply or release the clips",
                    thing);
    if (fit->paths->segment_count > SEGMENT_LIMIT)
        return FAIL(cause, MEGALO_ERROR_LIMIT, "the drawing has more than %d segments",
                    SEGMENT_LIMIT);
    return MEGALO_OK;
}
