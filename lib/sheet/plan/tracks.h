/* The geometry of a plan: the paths that the tool follows, and which is cut before which. */
#ifndef MLO_SHEET_PLAN_TRACKS_H
#define MLO_SHEET_PLAN_TRACKS_H

#include "sheet/plan/segment_list.h"
#include "sheet/sheet.h"

/* One megalopolis: a loop of a contour's equidistant, the middle of a slit, or an open path or
 * a mark as it is drawn.
 * Its path is whole, though its job may leave out tabs and what a neighbour has cut already.
 *
 * A position on it is the number of a segment plus a place on that segment. On a closed track,
 * positions go on rising into a second round. */
struct track {
    int contour;
    megalo_role role;
    int first, count; /* In geometry.segments. */
    bool closed;
    bool is_rim;   /* It goes round the outside of a part. */
    bool frees;    /* Cutting it leaves a void: it is the rim of a part, and has no tabs. */
    double offset; /* From the contour. */
    double side;   /* 1 if the scrap is on its left, -1 if on its right. */
    double length;
    double charged_length; /* Less its tabs, and less half of what it shares with a neighbour. */
    struct point origin;   /* Where the drawn contour starts. */

    /* Tracks form a forest, in which each is cut before the one above it. */
    int above;
    int below_count;
    int scope;        /* The nearest track above that is the rim of a part, or -1. */
    int level;        /* The number of such tracks. */
    int enter, leave; /* What lies below has an `enter` between these. */

    int first_candidate, candidate_count;
    bool may_breach; /* It cannot be shown that the fewest breaches spare it. */
    bool has_twins;  /* Its twins have their jobs. */
};

struct geometry {
    struct layout layout; /* A copy, without the tree, the owners and the warnings. */
    struct track *tracks;
    int *last_track; /* By contour, or -1. */
    int *freed_by;   /* By contour: the track after which its part or slug is loose, or -1. */
    int track_count, mark_count;
    size_t track_capacity;
    struct segment_list segments;
    struct point *tabs; /* The middle of each; twice if two tracks share it. */
    int tab_count;
};

/* Whether `track` is surely cut before `upper`. */
static inline bool track_is_below(const struct track *track, const struct track *upper)
{
    return upper->enter < track->enter && track->enter < upper->leave;
}

/* Square to a segment of the track, towards the scrap. */
static inline struct point track_normal(const struct track *track, const struct segment *segment,
                                        double t)
{
    return point_scale(point_left(mlo_segment_tangent(segment, t)), track->side);
}

/* Whether a segment of a track is the arc that the tool makes round an outer corner. */
static inline bool track_turns_corner(const struct track *track, const struct segment *segment)
{
    return track->side * segment->sweep < 0 && segment->radius < track->offset + HAIR;
}

#endif
