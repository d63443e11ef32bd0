/* The plan's handle: what preparing builds, and what solving adds.
 *
 * Preparing goes: tracks.c (tool paths and what is cut before what), machine.h (speeds and the
 * origin), candidates.c (jobs, with their leads and the parts that close them), rules.h (loose
 * pieces and rigidity), first_order.c (a plan that needs no solver) and problem.c.
 * Solving goes: solve.c, then result.c. */
#ifndef MLO_SHEET_PLAN_PLAN_H
#define MLO_SHEET_PLAN_PLAN_H

#include "base/buffer.h"
#include "base/failure.h"
#include "megalo/plan.h"
#include "sheet/plan/prepared.h"

/* One pass, as it is laid out. */
struct planned_cut {
    int track, candidate;
    int first, count; /* Vertices. */
    struct point pierce, off;
    double length, lead_in, lead_out, travel;
    double seconds;  /* From its first pierce to its last switch-off. */
    double rigidity; /* NaN unless it frees a part under that rule. */
    bool lifted;     /* The move to it passes over a loose piece. */
    bool overcuts;   /* Its lead-out goes on round the hole. */
};

struct breach {
    int cut, part;
    double distance; /* NaN for a breach of rigidity. */
};

struct totals {
    double time, travel, cut_length, lead_length, pierces, lifts;
};

struct plan_result {
    struct arena arena;
    megalo_status status;
    megalo_stop stop;
    double cost, lower_bound, seconds;
    struct planned_cut *cuts;
    int cut_count;
    double *vertices;
    struct breach *breaches;
    int breach_count;
    struct totals totals, drawn;
    struct point end; /* Where the last move goes; NOWHERE if the plan ends with its last cut. */
    bool end_lifted;
    struct box reach; /* Around all cuts. */
    bool has_arcs;
    struct warnings warnings;        /* They follow those of preparing. */
    struct warnings output_warnings; /* The last, as settings can change them. */
    megalo_solution *solution;
};

struct megalo_plan {
    struct memory memory;
    struct failure failure;
    struct plan_settings settings;
    struct prepared_plan prepared; /* Prepared if it has a problem. */
    struct plan_result result;
    struct buffer text; /* The last G-code or SVG that was asked for in memory. */
};

/* Segment number `index` of a cut, which has one fewer than it has vertices. */
static inline struct segment cut_segment(const struct plan_result *result,
                                         const struct planned_cut *cut, int index)
{
    const double *v = result->vertices + 3 * (size_t)(cut->first + index);
    return mlo_segment_from_bulge((struct point){v[0], v[1]}, (struct point){v[3], v[4]}, v[2]);
}

static inline double track_power(const struct megalo_plan *plan, const struct track *track)
{
    const struct plan_numbers *set = &plan->settings.numbers;
    double own = track_process(&plan->prepared, track)->power;
    return !isnan(own) ? own : track->role == MEGALO_ROLE_MARK ? set->mark_power : set->power;
}

/* Warning number `index` of the plan, or NULL. */
const struct warning *mlo_plan_warning(const struct megalo_plan *plan, int32_t index);

/* Both leave their part of the plan empty and usable. */
void mlo_plan_drop_prepared(struct megalo_plan *plan);
void mlo_plan_drop_result(struct megalo_plan *plan);

/* Fills the result's cuts, breaches and totals from candidates in order. False if memory runs out.
 */
bool mlo_plan_lay_out(struct megalo_plan *plan, const int *order);

/* Fills the result's cuts, one for each pass of the candidates in `order`, with their vertices but
 * not their travel. False if memory runs out. */
bool mlo_plan_lay_out_cuts(const struct prepared_plan *prepared, struct plan_result *result,
                           const int *order);

/* Warns of the leads of those cuts that are short. */
void mlo_plan_report_leads(const struct prepared_plan *prepared, struct plan_result *result);

/* Makes each move of a problem with the plan's points cost its length at the rapid speed. */
megalo_error mlo_plan_set_distances(const struct prepared_plan *prepared, megalo_problem *problem);

/* On a large sheet with lifts or an acceleration, spends part of the limits of `options` on a
 * search that ignores both, and makes its route the one to start from. */
megalo_error mlo_plan_rough_route(const struct megalo_plan *plan, megalo_options *options);
bool mlo_plan_starts_roughly(const struct prepared_plan *prepared);

/* Gives a track's twin points their jobs. */
megalo_error mlo_plan_add_twins(struct prepared_plan *prepared, struct track *track);

#endif
