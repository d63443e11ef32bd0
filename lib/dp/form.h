/* The ways in which the step can be computed, and the choice between them. */
#ifndef MLO_DP_FORM_H
#define MLO_DP_FORM_H

#include "dp/count.h"
#include "kernel/kernel.h"

struct step_form {
    enum lane lane;
    bool has_matrix; /* If not, moves are priced for each list, in doubles. */
    /* The megalopolises in each part of the term sums of moves and of jobs; 0 for no such sums. */
    int move_bits, job_bits;
    /* If not 0, costs are rounded down to multiples of this, and values are only lower bounds. */
    double unit;
};

/* Whether a pricer takes part, one list at a time and in doubles. Rules and loads need none. */
bool mlo_step_is_priced(const struct model *model, struct step_form form);

/* The quickest form whose values are exact. `ceiling` is as mlo_find_ceiling() gives it. */
struct step_form mlo_exact_form(const struct model *model, const struct profile *profile,
                                double ceiling);

/* A form that rounds to 16 bits, for an optimum of at most `ceiling`. False if there is none. */
bool mlo_rounded_form(const struct model *model, double ceiling, struct step_form *form);

/* What the rounded form leaves out of the jobs of j, as every route pays it. So a long job does
 * not use up the bits that tell moves apart. */
double mlo_least_job(const struct model *model, int j);

/* The most units that the rounded form loses in a step, unless a move is too dear for its lane. */
int mlo_units_lost(const struct model *model);

/* A narrow lane is chosen only if the optimum fits it, so what does not fit counts as infinite. */
static inline double lane_limit(enum lane lane)
{
    return lane == LANE_U16 ? UINT16_MAX : lane == LANE_F32 ? 0x1p24 : INFINITY;
}

/* In 16 bits a fraction is dropped. */
static inline void lane_put(enum lane lane, void *values, size_t at, double value)
{
    if (lane == LANE_U16)
        ((uint16_t *)values)[at] = (uint16_t)MIN(value, UINT16_MAX);
    else if (lane == LANE_F32)
        ((float *)values)[at] = value < lane_limit(lane) ? (float)value : INFINITY;
    else
        ((double *)values)[at] = value;
}

static inline double lane_get(enum lane lane, const void *values, size_t at)
{
    double value = lane == LANE_U16   ? ((const uint16_t *)values)[at]
                   : lane == LANE_F32 ? (double)((const float *)values)[at]
                                      : ((const double *)values)[at];
    return value < lane_limit(lane) ? value : INFINITY;
}

#endif
