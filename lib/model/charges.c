#include "model/charges.h"

#include "model/problem.h"

static bool all_whole(double base, const double *values, int count)
{
    bool whole = is_whole(fabs(base));
    for (int i = 0; i < count && whole; i++)
        whole = is_whole(fabs(values[i]));
    return whole;
}

/* Whether a line gives whole costs between its knots. */
static bool is_whole_line(struct knot a, struct knot b, bool whole_sums)
{
    if (a.sum == b.sum || a.cost == b.cost || a.cost == INFINITY || b.cost == INFINITY)
        return true;
    double run = b.sum - a.sum, rise = fabs(b.cost - a.cost);
    return whole_sums && is_whole(fabs(a.sum)) && is_whole(fabs(b.sum)) && fmod(rise, run) == 0 &&
           MAX(MAX(a.cost, b.cost), run) < 0x1p53;
}

static enum charges of_curve(struct curve curve, bool whole_sums)
{
    enum charges charges = CHARGES_NONE;
    for (int k = 0; k < curve.count; k++) {
        struct knot knot = curve.knots[k];
        if (!is_whole(knot.cost) || (k > 0 && !is_whole_line(curve.knots[k - 1], knot, whole_sums)))
            return CHARGES_REAL;
        if (knot.cost > 0 && knot.cost < INFINITY)
            charges = CHARGES_WHOLE;
    }
    return charges;
}

static bool has_whole_sums(const struct model *model, int l)
{
    return all_whole(model->loads[l].base, model->loads[l].weights, model->size);
}

static enum charges of_load(const struct model *model, int l)
{
    const struct load *load = &model->loads[l];
    bool whole = has_whole_sums(model, l);
    enum charges charges = load->rate == 0                 ? CHARGES_NONE
                           : whole && is_whole(load->rate) ? CHARGES_WHOLE
                                                           : CHARGES_REAL;
    for (int j = 0; load->curves && j < model->size; j++) {
        enum charges more = of_curve(load->curves[j], whole);
        charges = MAX(charges, more);
    }
    return charges;
}

static enum charges of_term(const struct model *model, const struct term *term)
{
    bool whole = term->load >= 0 ? model->loads[term->load].slack == 0
                                 : all_whole(term->base, term->amounts, term->count);
    if (term->curve.count > 0)
        return of_curve(term->curve, whole);
    return term->base == INFINITY ? CHARGES_NONE : whole ? CHARGES_WHOLE : CHARGES_REAL;
}

enum charges mlo_model_charges(const struct model *model)
{
    enum charges charges = CHARGES_NONE, more;
    for (int l = 0; l < model->load_count; l++) {
        more = of_load(model, l);
        charges = MAX(charges, more);
    }
    const struct term_table *tables[] = {&model->job_terms, &model->move_terms};
    for (int i = 0; i < 2; i++)
        for (int t = 0; t < tables[i]->count && charges != CHARGES_REAL; t++) {
            more = of_term(model, &tables[i]->terms[t]);
            charges = MAX(charges, more);
        }
    return charges;
}
