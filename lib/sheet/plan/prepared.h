/* All that preparing builds. It is never changed by later settings. */
#ifndef MLO_SHEET_PLAN_PREPARED_H
#define MLO_SHEET_PLAN_PREPARED_H

#include "megalo/problem.h"
#include "sheet/plan/choices.h"
#include "sheet/plan/machine.h"
#include "sheet/plan/rules.h"

/* How one part at a time is kept. Moves state it exactly, but need a callback, which is slow once
 * the solver cannot keep all its answers in a table. */
enum part_keeping { PARTS_FREE, PARTS_BY_MOVES, PARTS_BY_PAIRS };

/* The problem that the solver is given, and what is known of its solutions. */
struct routing {
    enum part_keeping keeping;
    int *first_order; /* Candidates. */
    bool must_breach; /* Proven. */

    megalo_problem *problem;
    struct point *points;
    int *point_candidate;
    int point_count;
    double *job_costs; /* By candidate: what it takes beyond the least of its track. */
    double fixed_time; /* What every plan takes. */
    double penalty;
    bool narrowed;        /* Valid plans were ruled out, so nothing can be proven. */
    bool changed;         /* The caller has added to the problem. */
    int64_t change_count; /* Of the problem, when the plan last changed it. */
};

struct prepared_plan {
    struct arena arena;
    struct plan_numbers set;
    struct warnings warnings;
    struct geometry geometry;
    struct machine machine;
    struct choices choices;
    struct rules rules;
    struct routing routing;
    double seconds;
};

static inline const struct segment *track_path(const struct prepared_plan *prepared,
                                               const struct track *track)
{
    return prepared->geometry.segments.items + track->first;
}

static inline const struct cut_pass *candidate_passes(const struct prepared_plan *prepared,
                                                      const struct candidate *candidate)
{
    return prepared->choices.passes + candidate->first_pass;
}

static inline struct point start_point(const struct prepared_plan *prepared)
{
    return point_add(prepared->machine.origin,
                     (struct point){prepared->set.start_x, prepared->set.start_y});
}

/* The corner of the drawing that is opposite the start. */
static inline struct point far_corner(const struct prepared_plan *prepared)
{
    struct box box = prepared->geometry.layout.box;
    struct point start = start_point(prepared), centre = box_centre(box);
    return (struct point){start.x < centre.x ? box.high.x : box.low.x,
                          start.y < centre.y ? box.high.y : box.low.y};
}

static inline const struct process *track_process(const struct prepared_plan *prepared,
                                                  const struct track *track)
{
    return &prepared->machine.processes[track->contour];
}

static inline double seconds_at(double length, double speed)
{
    return 60 * length / speed;
}

/* Frees all of it, and leaves it empty and usable. */
void mlo_prepared_release(struct prepared_plan *prepared, struct memory *memory);

#endif
