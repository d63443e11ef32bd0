/* What entering a megalopolis pays by the curves of loads, in the form that is quickest to ask. */
#ifndef MLO_SEARCH_CURVES_H
#define MLO_SEARCH_CURVES_H

#include "search/search_tables.h"

/* A straight part of a curve, strictly between two sums. */
struct curve_line {
    double low, high;
    double sum, cost, slope; /* From its cheaper end, so that nothing cancels. */
};

/* Fills what the tables hold about curves; test tables->arena.failed. */
void mlo_curves_build(struct search_tables *tables);

/* For one load. Outside a curve the cost is the penalty, and more the farther outside, which shows
 * the search the way back. */
double mlo_curve_cost(const struct search_tables *tables, int load, int j, double sum);

static inline double curves_cost(const struct search_tables *tables, int j, const double *loads)
{
    int count = tables->model->load_count;
    double cost = 0;
    for (int l = 0; l < count; l++) {
        const struct curve_line *line =
            tables->lines + tables->first_line[(size_t)j * (size_t)count + (size_t)l];
        while (loads[l] >= line->high)
            line++;
        cost += loads[l] > line->low ? line->cost + line->slope * (loads[l] - line->sum)
                                     : mlo_curve_cost(tables, l, j, loads[l]);
    }
    return cost;
}

#endif
