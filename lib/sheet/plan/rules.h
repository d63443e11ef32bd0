/* The rules that hold because the sheet changes as it is cut.
 *
 * A piece is a part or a slug: what comes loose when a closed contour has been cut. A move over a
 * loose piece needs a lift (rules_lifts.c). A part is to be freed beside enough uncut stock
 * (rules_zones.c). Both measure how far straight lines run over pieces (rules_pieces.c).
 * rules_breaches.c and rules_knots.c price what cannot be avoided, and result.c applies all the
 * rules to a finished order. */
#ifndef MLO_SHEET_PLAN_RULES_H
#define MLO_SHEET_PLAN_RULES_H

#include "megalo/problem.h"
#include "sheet/sheet.h"

struct preparation;
struct prepared_plan;
struct candidate;

/* The metal beside the end of one candidate's cut, as shares of its area. Shares are multiples of
 * a power of two, so that the solver's sums of them and ours agree exactly. */
struct zone {
    int first, count; /* In rules.takers and rules.shares. */
    double stock;     /* What is uncut if none of those is done. NaN where there is no zone. */
    bool binds; /* Some order makes it too weak, and some candidate of its track avoids that. */
};

struct rules {
    struct box_tree pieces; /* Over all contours. */
    struct zone *zones;     /* By candidate; NULL without the rule. */
    int32_t *takers;        /* Tracks that each take a share of a zone away. */
    double *shares;
    int taker_count;
    size_t taker_capacity, share_capacity;
    int hopeless_count; /* Parts that lack rigidity in every plan. */
    int *knot_of;       /* By track: its knot, counted from 1, or 0. NULL if none were sought. */
    int knot_count;
};

/* A straight line from `from`, in the direction `way` of length 1. */
struct ray {
    struct point from, way;
    double length;
};

/* How much of a ray lies inside a contour. */
struct overlap {
    double length;
    double moment; /* The integral, along that part, of the distance from the ray's start. */
};

struct overlap mlo_overlap(const struct layout *layout, int contour, const struct ray *ray);

/* Calls `visit` with each item of the tree whose box the ray may meet, until it returns false. */
bool mlo_along_ray(const struct box_tree *tree, const struct ray *ray,
                   bool (*visit)(void *context, int item), void *context);

/* Stages of preparing, which follow the candidates. */
bool mlo_plan_pieces(struct preparation *preparation);
bool mlo_plan_zones(struct preparation *preparation);

/* Finds breaches that every plan has, as the problem is built. */
bool mlo_plan_knots(struct preparation *preparation);

struct loose_pieces {
    const struct prepared_plan *prepared;
    struct box_tree tree;
    int *leaf_of;                  /* By contour. */
    int *first_freed, *next_freed; /* The contours that each track frees. */
    int *first_child, *next_child; /* Those just inside each contour. */
};

/* None is loose at first. False if memory runs out. */
bool mlo_loose_init(struct loose_pieces *loose, const struct prepared_plan *prepared,
                    struct arena *arena);

/* Adds what a track frees. */
void mlo_loose_add(struct loose_pieces *loose, int track);

/* Whether a move passes over one. `left` is the track that the tool has just left, or -1. */
bool mlo_needs_lift(const struct loose_pieces *loose, struct point from, struct point to, int left);

/* A move between two points that crosses the piece which it has just freed is a lift in any order.
 * On a sheet of modest size that is part of its fixed cost, where every bound can see it. */
bool mlo_is_sure_lift(const struct prepared_plan *prepared, int from, int to);
bool mlo_fixes_sure_lifts(const struct prepared_plan *prepared);

/* Makes all moves pay for their lifts, and all jobs for those between their passes. The second
 * function does so for the job of a twin. */
megalo_error mlo_charge_lifts(struct preparation *preparation);
megalo_error mlo_charge_job_lifts(struct prepared_plan *prepared, const struct candidate *candidate,
                                  int entry);

/* The zone of a candidate if the solver must mind it; else NULL. */
const struct zone *mlo_binding_zone(const struct prepared_plan *prepared,
                                    const struct candidate *candidate);

/* The share that may be taken from a zone. Negative if it is too weak from the start. */
double mlo_zone_margin(const struct prepared_plan *prepared, const struct zone *zone);

/* The share that the tracks which are `done` have taken. */
double mlo_zone_taken(const struct rules *rules, const struct zone *zone, const bool *done);

/* The rules, of two, that the solver takes a candidate to breach once `done` is cut. */
int mlo_count_breaches(const struct prepared_plan *prepared, const struct candidate *candidate,
                       const bool *done);

/* Makes the twin of a candidate pay a second penalty where it breaches both rules. */
megalo_error mlo_charge_second_breach(struct prepared_plan *prepared,
                                      const struct candidate *candidate);

static inline bool is_in_knot(const struct rules *rules, int track)
{
    return rules->knot_of && rules->knot_of[track] > 0;
}

/* Makes the twin of a candidate in a knot pay the penalty unless it is the last of that knot. */
megalo_error mlo_charge_in_knot(struct prepared_plan *prepared, const struct candidate *candidate);

/* Closes each candidate's entry while its zone is too weak. */
megalo_error mlo_add_rigidity_rule(struct preparation *preparation);

#endif
