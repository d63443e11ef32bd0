#include "model/sums.h"

#include <float.h>

struct grid mlo_grid_for(double magnitude, int count, bool whole)
{
    if (whole && magnitude < 0x1p52)
        return (struct grid){0, 0};
    int exponent;
    (void)frexp(magnitude, &exponent);
    /* A bit to spare, so that numbers which were rounded up still have an exact sum. */
    double step = fmax(ldexp(1, exponent - 52), DBL_MIN);
    return (struct grid){step, step * (count + 2)};
}

/* The first knot whose sum is at least this. */
static int first_knot_from(struct curve curve, double sum)
{
    int low = 0;
    for (int high = curve.count; low < high;) {
        int middle = low + (high - low) / 2;
        if (curve.knots[middle].sum < sum)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The least cost of the knots from number k up to a sum. */
static double least_knot(struct curve curve, int k, double high)
{
    double least = INFINITY;
    for (; k < curve.count && curve.knots[k].sum <= high; k++)
        least = MIN(least, curve.knots[k].cost);
    return least;
}

double mlo_curve_at(struct curve curve, double sum, double slack)
{
    int k = first_knot_from(curve, sum - slack);
    if (k == curve.count)
        return INFINITY;
    if (curve.knots[k].sum <= sum + slack)
        return least_knot(curve, k, sum + slack);
    if (k == 0)
        return INFINITY;
    struct knot a = curve.knots[k - 1], b = curve.knots[k];
    if (a.cost == INFINITY || b.cost == INFINITY)
        return INFINITY;
    /* From the cheaper end, so that nothing cancels. Whole slopes give whole costs exactly. */
    double slope = (b.cost - a.cost) / (b.sum - a.sum);
    if (isinf(slope))
        return a.cost + (b.cost - a.cost) * ((sum - a.sum) / (b.sum - a.sum));
    return slope >= 0 ? a.cost + slope * (sum - a.sum) : b.cost + slope * (sum - b.sum);
}

double mlo_curve_least(struct curve curve, double low, double high, double slack)
{
    double ends = fmin(mlo_curve_at(curve, low, slack), mlo_curve_at(curve, high, slack));
    return fmin(ends, least_knot(curve, first_knot_from(curve, low - slack), high + slack));
}

/* Four sums at once, since each addition must wait for the last. */
static double dense_sum(const struct term *term, const uint64_t *list)
{
    static const double masks[4][2] = {{0, 0}, {1, 0}, {0, 1}, {1, 1}};
    double sums[4] = {0};
    uint64_t flip = term->once_done ? ~(uint64_t)0 : 0;
    const double *amounts = term->amounts;
    int k = 0;
    for (uint64_t word = 0; k + 4 <= term->count; k += 4, word >>= 4) {
        if (k % 64 == 0)
            word = list[k / 64] ^ flip;
        const double *low = masks[word & 3], *high = masks[(word >> 2) & 3];
        sums[0] += low[0] * amounts[k];
        sums[1] += low[1] * amounts[k + 1];
        sums[2] += high[0] * amounts[k + 2];
        sums[3] += high[1] * amounts[k + 3];
    }
    for (; k < term->count; k++)
        sums[0] += bits_has(list, k) != term->once_done ? amounts[k] : 0;
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

/* `loads` holds the value of each load for the same list. */
static double term_sum(const struct term *term, const uint64_t *list, const double *loads)
{
    if (term->load >= 0)
        return loads[term->load];
    if (!term->members)
        return term->base + dense_sum(term, list);
    double sum = term->base;
    for (int i = 0; i < term->count; i++)
        sum += (double)(bits_has(list, term->members[i]) != term->once_done) * term->amounts[i];
    return sum;
}

double mlo_terms_cost(struct terms terms, const uint64_t *list, const double *loads)
{
    double cost = 0;
    for (int t = 0; t < terms.count; t++)
        cost += term_cost(&terms.items[t], term_sum(&terms.items[t], list, loads));
    return cost;
}
