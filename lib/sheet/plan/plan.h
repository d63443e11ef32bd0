/* The plan's handle: what preparing builds, and what solving adds.
 *
 * Preparing goes: tracks.c (tool paths and what is cut before what), candidates.c (jobs, with their
 * leads and the parts that close them), first_order.c (a plan that needs no solver) and problem.c.
 * Solving goes: solve.c, then result.c. */
#ifndef MLO_SHEET_PLAN_PLAN_H
#define MLO_SHEET_PLAN_PLAN_H

#include "base/buffer.h"
#include "base/failure.h"
#include "megalo/plan.h"
#include "sheet/plan/path.h"
#include "sheet/plan/settings.h"
#include "sheet/sheet.h"

/* One megalopolis: a loop of a contour's equidistant, or an open path or a mark as it is drawn. */
struct track {
    int contour;
    megalo_role role;
    int first, count; /* In job.paths. */
    bool closed;
    bool frees;    /* Cutting it leaves a void: it is the rim of a part. */
    double offset; /* From the contour. */
    double side;   /* 1 if the scrap is on its left, -1 if on its right. */
    double length;
    struct point origin; /* Where the drawn contour starts. */

    /* Tracks form a forest, in which each is cut before the one above it. */
    int above;
    int below_count;
    int scope;        /* The nearest track above that frees a part, or -1. */
    int level;        /* The number of such tracks. */
    int enter, leave; /* What lies below has an `enter` between these. */

    int first_candidate, candidate_count;
    double least_lead; /* The shortest leads of its candidates. */
    bool may_breach;   /* It cannot be shown that the fewest breaches spare it. */
    bool has_twins;    /* Its twins have their jobs. */
};

/* One job. On an open track, `place` is 0 to cut it forwards and 1 to cut it backwards. */
struct candidate {
    int track;
    int segment; /* Counted within the track. */
    double place;
    struct point normal; /* Into the scrap. */
    double room;         /* The radius of a clear disc that touches the track there. */
    struct point pierce, off;
    int first_closer, closer_count; /* In job.closers: the parts too near its pierce point. */
    int entry, exit, twin;          /* Points of the problem; the twin may be -1. */
};

/* How one part at a time is kept. Moves state it exactly, but need a callback, which is slow once
 * the solver cannot keep all its answers in a table. */
enum part_keeping { PARTS_FREE, PARTS_BY_MOVES, PARTS_BY_PAIRS };

/* All that preparing builds. It is never changed by later settings. */
struct sheet_job {
    struct arena arena;
    struct plan_numbers set;
    struct layout layout; /* A copy, without the tree, the owners and the warnings. */
    struct warnings warnings;

    struct path paths;
    struct track *tracks;
    int track_count, mark_count;
    size_t track_capacity;
    int *last_track; /* By contour, or -1. */

    struct candidate *candidates;
    int candidate_count;
    size_t candidate_capacity;
    int *closers; /* Tracks, rising within a candidate. */
    int closer_count;
    size_t closer_capacity;

    enum part_keeping keeping;
    int *first_order; /* Candidates. */
    bool must_breach; /* Proven. */

    megalo_problem *problem;
    struct point *points;
    int *point_candidate;
    int point_count;
    double fixed_time; /* What every plan takes. */
    double penalty;
    bool narrowed; /* Pairs were added that rule out valid plans, so nothing can be proven. */
    bool lent;     /* The caller has had the problem, and may have added to it. */
    double seconds;
};

struct cut {
    int track;
    int first, count; /* Vertices. */
    struct point pierce, off;
    double length, lead_in, lead_out, travel;
};

struct breach {
    int cut, part;
    double distance;
};

struct totals {
    double time, travel, cut_length, lead_length, pierces;
};

struct plan_result {
    struct arena arena;
    megalo_status status;
    megalo_stop stop;
    double cost, lower_bound, seconds;
    struct cut *cuts;
    int cut_count;
    double *vertices;
    struct breach *breaches;
    int breach_count;
    struct totals totals, drawn;
    struct warnings warnings; /* They follow those of the job. */
    megalo_solution *solution;
};

struct megalo_plan {
    struct memory memory;
    struct failure failure;
    struct plan_settings settings;
    struct sheet_job job; /* Prepared if it has a problem. */
    struct plan_result result;
    struct buffer text; /* The last G-code or SVG that was asked for in memory. */
};

static inline const struct segment *track_path(const struct sheet_job *job,
                                               const struct track *track)
{
    return job->paths.items + track->first;
}

static inline bool track_is_below(const struct track *track, const struct track *upper)
{
    return upper->enter < track->enter && track->enter < upper->leave;
}

static inline struct point job_start(const struct sheet_job *job)
{
    return (struct point){job->set.start_x, job->set.start_y};
}

/* In millimetres a minute. */
static inline double track_feed(const struct sheet_job *job, const struct track *track)
{
    bool own = track->role == MEGALO_ROLE_MARK && job->set.mark_feed > 0;
    return own ? job->set.mark_feed : job->set.feed;
}

static inline double track_dwell(const struct sheet_job *job, const struct track *track)
{
    return track->role == MEGALO_ROLE_MARK ? 0 : job->set.pierce_time;
}

static inline double seconds_at(double length, double speed)
{
    return 60 * length / speed;
}

/* Segment number `index` of a cut, which has one fewer than it has vertices. */
static inline struct segment cut_segment(const struct plan_result *result, const struct cut *cut,
                                         int index)
{
    const double *v = result->vertices + 3 * (size_t)(cut->first + index);
    return mlo_segment_from_bulge((struct point){v[0], v[1]}, (struct point){v[3], v[4]}, v[2]);
}

/* Both leave their part of the plan empty and usable. */
void mlo_plan_drop_job(struct megalo_plan *plan);
void mlo_plan_drop_result(struct megalo_plan *plan);

/* Fills the result's cuts, breaches and totals from candidates in order. False if memory runs out.
 */
bool mlo_plan_lay_out(struct megalo_plan *plan, const int *order);

/* Gives a track's twin points their jobs. */
megalo_error mlo_plan_add_twins(struct sheet_job *job, struct track *track);

#endif
