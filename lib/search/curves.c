#include "search/curves.h"

/* Lines are tried one after another. With more knots than this, bisecting them is quicker. */
enum { MOST_KNOTS = 12 };

/* The first two lines serve all that have no curve, and all whose curve has no lines. */
enum { FREE_LINE, LAST_LINE };

static struct curve curve_of(const struct load *load, int j)
{
    return load->curves ? load->curves[j] : (struct curve){NULL, 0};
}

/* Leaves out the lines that need more care, and ends with one that no sum passes or lies on. */
static int add_lines(struct search_tables *tables, struct curve curve, double slack, int count)
{
    for (const struct knot *a = curve.knots; a + 1 < curve.knots + curve.count; a++) {
        const struct knot *b = a + 1;
        if (a->sum >= b->sum || MAX(a->cost, b->cost) >= tables->penalty)
            continue;
        double slope = (b->cost - a->cost) / (b->sum - a->sum);
        const struct knot *end = slope >= 0 ? a : b;
        if (isfinite(slope))
            tables->lines[count++] =
                (struct curve_line){a->sum + slack, b->sum - slack, end->sum, end->cost, slope};
    }
    tables->lines[count] = tables->lines[LAST_LINE];
    return count + 1;
}

static bool rewards_haste(const struct search_tables *tables, int l)
{
    const struct load *load = &tables->model->loads[l];
    double full = load->base, saving = 0;
    for (int j = 0; j < tables->size; j++)
        full += load->weights[j];
    for (int j = 0; j < tables->size; j++)
        saving += mlo_curve_cost(tables, l, j, load->base + load->weights[j]) -
                  mlo_curve_cost(tables, l, j, full);
    return saving > 0;
}

void mlo_curves_build(struct search_tables *tables)
{
    const struct model *model = tables->model;
    size_t loads = (size_t)model->load_count, room = 2;
    for (int l = 0; l < model->load_count; l++)
        for (int j = 0; j < model->size; j++)
            room += (size_t)MIN(curve_of(&model->loads[l], j).count, MOST_KNOTS);
    tables->lines = mlo_take(&tables->arena, room, sizeof *tables->lines);
    tables->first_line = mlo_take(&tables->arena, loads * (size_t)model->size, sizeof(int));
    tables->spans = mlo_take(&tables->arena, loads, sizeof(double));
    tables->rewards_haste = mlo_take(&tables->arena, loads, sizeof(bool));
    if (tables->arena.failed)
        return;
    tables->lines[FREE_LINE] = (struct curve_line){.low = -INFINITY, .high = INFINITY};
    tables->lines[LAST_LINE] = (struct curve_line){.low = INFINITY, .high = INFINITY};
    int count = 2;
    for (int j = 0; j < model->size; j++)
        for (int l = 0; l < model->load_count; l++) {
            struct curve curve = curve_of(&model->loads[l], j);
            int *first = &tables->first_line[(size_t)j * loads + (size_t)l];
            tables->spans[l] += fabs(model->loads[l].weights[j]);
            *first = curve.count == 0 ? FREE_LINE : curve.count > MOST_KNOTS ? LAST_LINE : count;
            if (*first == count)
                count = add_lines(tables, curve, model->loads[l].slack, count);
        }
    for (int l = 0; l < model->load_count; l++)
        tables->rewards_haste[l] = rewards_haste(tables, l);
}

double mlo_curve_cost(const struct search_tables *tables, int load, int j, double sum)
{
    const struct load *of = &tables->model->loads[load];
    double cost = load_curve_at(of, j, sum);
    if (cost < INFINITY)
        return MIN(cost, tables->penalty);
    struct curve curve = of->curves[j];
    double miss = INFINITY;
    for (int k = 0; k < curve.count; k++)
        if (curve.knots[k].cost < INFINITY)
            miss = MIN(miss, fabs(curve.knots[k].sum - sum));
    /* A miss by the mean weight counts as much as another forbidden step. */
    double part = miss < tables->spans[load] ? miss / tables->spans[load] : 1;
    return tables->penalty * (1 + tables->size * part);
}
