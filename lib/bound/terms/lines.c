#include "bound/terms/lines.h"

#include <string.h>

/* cost >= constant + slope * sum */
struct tangent {
    double constant, slope;
};

/* The slope of the curve's convex hull at `middle`. */
static double hull_slope(struct curve curve, double middle)
{
    const struct knot *left = NULL, *right = NULL;
    for (int k = 0; k < curve.count; k++) {
        const struct knot *knot = &curve.knots[k];
        if (knot->cost < INFINITY && knot->sum <= middle)
            left = knot;
    }
    /* Each side in turn takes the knot that lies lowest as seen from the other. The line only
     * sinks, and a few turns settle it; any slope would be valid. */
    double slope = 0;
    for (int turn = 0; turn < 6 && left; turn++) {
        const struct knot *from = turn % 2 ? right : left;
        double best = INFINITY;
        for (int k = 0; k < curve.count && from; k++) {
            const struct knot *knot = &curve.knots[k];
            if ((knot->sum > middle) == (turn % 2 == 1) || knot->cost == INFINITY)
                continue;
            double rise = (knot->cost - from->cost) / fabs(knot->sum - from->sum);
            if (rise < best) {
                best = rise;
                *(turn % 2 ? &left : &right) = knot;
                slope = turn % 2 ? -rise : rise;
            }
        }
    }
    return slope;
}

enum { MOST_KNOTS_SEEN = 64 }; /* In choosing the slope, which need not be the best. */

/* A line below the curve for the sums from `low` to `high`, as high as can be half way. */
static struct tangent tangent_of(struct curve curve, double low, double high, double slack)
{
    struct knot seen[MOST_KNOTS_SEEN + 2];
    int count = 0, step = 1 + curve.count / MOST_KNOTS_SEEN;
    seen[count++] = (struct knot){low, mlo_curve_at(curve, low, slack)};
    for (int k = 0; k < curve.count; k += step)
        if (low < curve.knots[k].sum && curve.knots[k].sum < high)
            seen[count++] = curve.knots[k];
    seen[count++] = (struct knot){high, mlo_curve_at(curve, high, slack)};
    double slope = hull_slope((struct curve){seen, count}, low + (high - low) / 2);
    slope = isfinite(slope * (fabs(low) + fabs(high))) ? slope : 0;

    /* Whatever the slope, the curve less the line is least at an end or at a knot. */
    double constant = fmin(seen[0].cost - slope * low, seen[count - 1].cost - slope * high);
    for (int k = 0; k < curve.count; k++) {
        struct knot knot = curve.knots[k];
        if (low - slack <= knot.sum && knot.sum <= high + slack)
            constant = fmin(constant, knot.cost - slope * knot.sum);
    }
    return (struct tangent){constant - 2 * fabs(slope) * slack, slope};
}

/* Adds factor x the sum of a term, or its curve. */
static void add_sum(struct line *line, const struct term *term, double factor)
{
    double low = term->base, high = term->base, total = 0;
    for (int i = 0; i < term->count; i++) {
        low += MIN(term->amounts[i], 0);
        high += MAX(term->amounts[i], 0);
        total += term->amounts[i];
    }
    struct tangent tangent = {0, factor};
    if (term->curve.count > 0)
        tangent = tangent_of(term->curve, low, high, term->slack);
    if (tangent.constant == INFINITY || term->base == INFINITY) {
        line->constant = INFINITY;
        return;
    }
    double slope = term->once_done ? -tangent.slope : tangent.slope;
    double base = tangent.slope * (term->once_done ? term->base + total : term->base);
    double falls = slope > 0 ? slope * (low - term->base) : slope * (high - term->base);
    if (term->once_done && term->count > 0 && !(fabs(base) <= line->largest))
        return;
    if (!(falls >= -line->largest) || !(tangent.constant + base >= -line->largest))
        return;
    line->constant += tangent.constant + base;
    line->size += fabs(tangent.constant) + fabs(tangent.slope * term->base) + fabs(base) - falls;
    for (int i = 0; i < term->count; i++)
        line->amounts[term_member(term, i)] += fmin(slope * term->amounts[i], line->largest);
}

static struct term load_term(const struct model *model, int l, struct curve curve)
{
    const struct load *load = &model->loads[l];
    return (struct term){.amounts = load->weights,
                         .count = model->size,
                         .base = load->base,
                         .slack = load->slack,
                         .curve = curve};
}

static void add_terms(struct line *line, const struct model *model, struct terms terms)
{
    for (int t = 0; t < terms.count; t++) {
        const struct term *term = &terms.items[t];
        struct term tied = term->load >= 0 ? load_term(model, term->load, term->curve) : *term;
        add_sum(line, &tied, 1);
    }
}

static void begin_line(struct line *line, const struct model *model, double fixed)
{
    line->constant = line->size = fixed;
    memset(line->amounts, 0, (size_t)model->size * sizeof *line->amounts);
}

void mlo_line_of_move(struct line *line, struct pricer *pricer, int exit, int entry)
{
    const struct model *model = pricer->model;
    double fixed = model_move(model, exit, entry);
    begin_line(line, model, fixed);
    for (int l = 0; l < model->load_count && fixed < INFINITY; l++) {
        struct term term = load_term(model, l, (struct curve){NULL, 0});
        if (model->loads[l].rate > 0)
            add_sum(line, &term, model->loads[l].rate * fixed);
    }
    if (model->has_move_terms && fixed < INFINITY)
        add_terms(line, model, mlo_pricer_move_terms(pricer, exit, entry));
}

void mlo_line_of_job(struct line *line, const struct model *model, int job)
{
    int j = model_job_owner(model, job);
    begin_line(line, model, model->jobs[job].cost);
    for (int l = 0; l < model->load_count; l++)
        if (model->loads[l].curves && model->loads[l].curves[j].count > 0) {
            struct term term = load_term(model, l, model->loads[l].curves[j]);
            add_sum(line, &term, 1);
        }
    add_terms(line, model, model_job_terms(model, job));
}
