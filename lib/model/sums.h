/* Loads, terms and curves as a model holds them.
 *
 * The weights of a load, and the amounts of a term with a curve, lie on a grid fine enough to lose
 * only rounding error and coarse enough that their sums are exact. So a sum is the same double in
 * whatever order it is made, and a method may add and subtract for ever without drift.
 *
 * The model has checked that no step that can be taken pays less than zero. What is negative is
 * rounding, or a step that is forbidden anyway, and counts as zero. */
#ifndef MLO_MODEL_SUMS_H
#define MLO_MODEL_SUMS_H

#include "base/bits.h"
#include "base/compiler.h"

#include <math.h>

struct knot {
    double sum, cost; /* The cost may be infinite, and then so are the lines on either side. */
};

/* No knots means no curve. */
struct curve {
    const struct knot *knots;
    int count;
};

/* Infinite outside the knots. A sum within `slack` of a knot is on it. */
double mlo_curve_at(struct curve curve, double sum, double slack);

/* The least of mlo_curve_at() over the sums from `low` to `high`. */
double mlo_curve_least(struct curve curve, double low, double high, double slack);

/* The grid for a sum of `count` numbers whose sizes add up to `magnitude`. */
struct grid {
    double step;  /* 0 if they are whole, and need no rounding. */
    double slack; /* The most by which the sum can miss what the caller meant. */
};
struct grid mlo_grid_for(double magnitude, int count, bool whole);

/* Whether a sum on the grid would blur this number. Specks beside ordinary numbers, such as slivers
 * of area, do no harm; ordinary numbers beside a huge one would be lost. */
static inline bool grid_blurs(struct grid grid, double value)
{
    return value != 0 && grid.slack > 1e-6 && grid.slack > 0.01 * fabs(value);
}

/* The end of a message about that. */
#define BLUR_RULE "the rounding of their sum would blur it; forbid with a curve, not a huge number"

static inline double on_grid(struct grid grid, double value)
{
    return grid.step > 0 ? rint(value / grid.step) * grid.step : value;
}

struct load {
    double *weights;      /* By megalopolis. */
    double base;          /* The load of the model's empty list. */
    double rate;          /* Zero or more. A move costs its fixed cost times move_scale(). */
    double slack;         /* For its curves. */
    struct curve *curves; /* By megalopolis, paid on entering it; NULL if it has none at all. */
};

static inline double move_scale(const struct load *loads, int count, const double *sums)
{
    double scale = 1;
    for (int l = 0; l < count; l++)
        scale += sums[l] > 0 ? loads[l].rate * sums[l] : 0;
    return scale;
}

static inline double load_curve_at(const struct load *load, int j, double sum)
{
    return load->curves && load->curves[j].count ? mlo_curve_at(load->curves[j], sum, load->slack)
                                                 : 0;
}

/* Its sum is `base` and the amounts of the members that it counts. Members whose state is certain
 * at this step, such as its own megalopolis and that one's ancestors, are already in `base`. */
struct term {
    const int *members;    /* Rising. NULL stands for all megalopolises, some with amounts of 0. */
    const double *amounts; /* Finite. */
    int count;
    short load; /* If not -1, the sum is that load, there are no members, and there is a curve. */
    bool once_done; /* It counts the members that are done, and not those that remain. */
    double base;    /* Infinite if the term always forbids, and then there are no members. */
    double slack;
    struct curve curve; /* Without one the sum itself is paid. */
};

/* The terms of one move or one job. */
struct terms {
    const struct term *items;
    int count;
};

static inline int term_member(const struct term *term, int i)
{
    return term->members ? term->members[i] : i;
}

static inline double term_cost(const struct term *term, double sum)
{
    if (term->curve.count)
        return mlo_curve_at(term->curve, sum, term->slack);
    return sum > 0 ? sum : 0;
}

double mlo_terms_cost(struct terms terms, const uint64_t *list, const double *loads);

#endif
