/* Turns a callback that depends on the size of the list into a load that counts the list. Where it
 * can, that load takes a rate or curves, which the methods know best; otherwise terms are tied to
 * it.
 */
#include "model/loads.h"
#include "model/promises/probe.h"

/* Answers that differ by this part are taken to differ by rounding alone. */
#define ROUNDING 1e-12
/* With a larger base, a step in the size would be lost in the rounding of the load. */
#define LARGEST_BASE 1e6

struct sizes {
    int low, high;
};

/* Fills row s with the answers under a list of s, and checks them under other lists. */
static bool ask_all_sizes(struct probe *probe, int j, struct sizes *sizes)
{
    const struct model *model = probe->model;
    mlo_probe_aim(probe, j);
    sizes->low = sizes->high = bits_count(probe->list, model->words);
    if (!mlo_probe_ask(probe, probe_row(probe, sizes->low)))
        return false;
    for (int k = model->size - 1; k >= 0; k--) {
        if (!mlo_probe_is_free(probe, k))
            continue;
        bits_add(probe->list, k);
        if (!mlo_probe_ask(probe, probe_row(probe, ++sizes->high)))
            return false;
    }
    double *answers = probe_row(probe, 0);
    /* The fullest list is one of those above. */
    for (int number = 1; number < SAMPLED_LISTS; number++) {
        mlo_probe_sample_list(probe, number);
        if (!mlo_probe_ask(probe, answers))
            return false;
        const double *promised = probe_row(probe, bits_count(probe->list, model->words));
        for (int a = 0; a < probe->arc_count; a++)
            if (!answers_agree(answers[a], promised[a], ROUNDING * answers[a])) {
                mlo_probe_refuse(probe, a, answers[a], promised[a]);
                return false;
            }
    }
    return true;
}

/* Only the first move sees the whole list. */
static struct sizes sizes_of_arc(const struct probe *probe, struct sizes sizes, int a)
{
    int whole = probe->model->size, left = probe->arcs[a].left;
    return left == LEFT_START ? (struct sizes){whole, whole}
           : left >= 0        ? (struct sizes){sizes.low, MIN(sizes.high, whole - 1)}
                              : sizes;
}

static double load_at(const struct load *load, int size)
{
    return load->base + load->weights[0] * size;
}

/* The load that counts the list, in the room after the model's own. It is not yet counted in. */
static struct load *new_size_load(struct probe *probe, double base, double weight, double rate)
{
    struct model *model = probe->model;
    struct load *load = &model->loads[model->problem->load_count];
    *load = (struct load){.base = base, .rate = rate};
    load->weights = mlo_take_raw(&model->arena, (size_t)model->size, sizeof *load->weights);
    if (!load->weights) {
        probe->maker->error = MEGALO_ERROR_MEMORY;
        return NULL;
    }
    for (int j = 0; j < model->size; j++)
        load->weights[j] = weight;
    mlo_load_round(load, model->size);
    return load;
}

static double snap(double value)
{
    return fabs(value - rint(value)) <= ROUNDING * fmax(fabs(value), 1) && rint(value) != 0
               ? rint(value)
               : value;
}

static double fixed_cost(const struct probe *probe, int a)
{
    return model_move(probe->model, probe->arcs[a].row, probe->arcs[a].column);
}

/* The load that would explain the first move whose answers say anything, or NULL. */
static struct load *guess_rate(struct probe *probe, struct sizes all)
{
    for (int a = 0; a < probe->arc_count; a++) {
        struct sizes sizes = sizes_of_arc(probe, all, a);
        double fixed = fixed_cost(probe, a);
        if (sizes.high <= sizes.low || fixed == 0 || fixed == INFINITY)
            continue;
        double low = probe_row(probe, sizes.low)[a] / fixed;
        double high = probe_row(probe, sizes.high)[a] / fixed;
        double slope = snap((high - low) / (sizes.high - sizes.low)), rate = fabs(slope);
        double weight = slope > 0 ? 1 : -1;
        double base = slope > 0 ? snap(low / rate) - sizes.low : snap(high / rate) + sizes.high;
        return rate > 0 && rate <= LARGEST_COST && fabs(base) <= LARGEST_BASE
                   ? new_size_load(probe, base, weight, rate)
                   : NULL;
    }
    return NULL;
}

static bool keeps_to_rate(const struct probe *probe, struct sizes all, const struct load *load)
{
    for (int size = all.low; size <= all.high; size++) {
        const double *answers = probe_row(probe, size);
        double scale = load->rate * fmax(load_at(load, size), 0);
        for (int a = 0; a < probe->arc_count; a++) {
            double fixed = fixed_cost(probe, a);
            if (fixed == INFINITY ||
                answers_agree(answers[a], fixed * scale, ROUNDING * (fixed + answers[a])))
                continue;
            struct sizes sizes = sizes_of_arc(probe, all, a);
            if (sizes.low <= size && size <= sizes.high)
                return false;
        }
    }
    return true;
}

enum outcome { CONVERTED, OTHER_SHAPE, GIVEN_UP };

/* Tries a rate on the fixed cost, as in latency. It keeps no answers, so it suits large problems.
 */
static enum outcome convert_to_rate(struct probe *probe)
{
    struct model *model = probe->model;
    struct sizes sizes;
    /* The megalopolis that has most choice shows the rate best. */
    int first = 0, most = -1;
    for (int j = 0; j < model->size; j++) {
        int free = 0;
        probe->entered = j;
        for (int k = 0; k < model->size; k++)
            free += mlo_probe_is_free(probe, k);
        first = free > most ? j : first;
        most = MAX(most, free);
    }
    const struct load *load = NULL;
    for (int i = 0; i < model->size; i++) {
        if (!ask_all_sizes(probe, (first + i) % model->size, &sizes))
            return GIVEN_UP;
        load = i == 0 ? guess_rate(probe, sizes) : load;
        if (!load || !keeps_to_rate(probe, sizes, load))
            return OTHER_SHAPE;
    }
    model->load_count++;
    return CONVERTED;
}

static bool is_straight(const struct knot *knots, int count)
{
    struct knot first = knots[0], last = knots[count - 1];
    for (int k = 1; k < count - 1; k++) {
        double cost = first.cost == last.cost
                          ? first.cost
                          : (first.cost * (count - 1 - k) + last.cost * k) / (count - 1);
        if (!answers_agree(knots[k].cost, cost, ROUNDING / 10 * cost) ||
            (cost == INFINITY && first.cost != last.cost))
            return false;
    }
    return true;
}

/* The answers for one arc as a curve of the load, without the knots that lie on a line. */
static struct curve curve_of(const struct probe *probe, struct sizes sizes, int a,
                             const struct load *load, struct knot *knots)
{
    int count = sizes.high - sizes.low + 1, kept = 1;
    for (int k = 0; k < count; k++) {
        int size = load->weights[0] > 0 ? sizes.low + k : sizes.high - k;
        knots[k] = (struct knot){load_at(load, size), probe_row(probe, size)[a]};
    }
    bool straight = is_straight(knots, count);
    double before = knots[0].cost;
    for (int k = 1; k < count; k++) {
        double cost = knots[k].cost, after = k < count - 1 ? knots[k + 1].cost : NAN;
        bool in_line =
            (before == cost && cost == after) || (cost < INFINITY && cost - before == after - cost);
        if (k == count - 1 || !(straight || in_line))
            knots[kept++] = knots[k];
        before = cost;
    }
    return (struct curve){knots, kept};
}

static bool is_flat(struct curve curve)
{
    return curve.count <= 2 && curve.knots[0].cost == curve.knots[curve.count - 1].cost;
}

static bool all_arcs_alike(const struct probe *probe, struct sizes sizes)
{
    for (int size = sizes.low; size <= sizes.high; size++)
        for (int a = 1; a < probe->arc_count; a++)
            if (probe_row(probe, size)[a] != probe_row(probe, size)[0])
                return false;
    return true;
}

static bool convert_to_curves(struct probe *probe)
{
    struct model *model = probe->model;
    int l = model->problem->load_count;
    struct load *load = model->load_count > l ? &model->loads[l] : new_size_load(probe, 0, 1, 0);
    struct knot *knots = mlo_take_raw(&probe->arena, (size_t)model->size, sizeof *knots);
    struct curve *curves = mlo_take(&model->arena, (size_t)model->size, sizeof *curves);
    if (!load || !knots || !curves) {
        probe->maker->error = MEGALO_ERROR_MEMORY;
        return false;
    }
    bool has_curves = false, has_terms = false;
    for (int j = 0; j < model->size; j++) {
        struct sizes all;
        if (!ask_all_sizes(probe, j, &all))
            return false;
        bool on_entering = !probe->of_moves && !load->curves && all_arcs_alike(probe, all);
        for (int a = 0; a < probe->arc_count; a++) {
            struct curve curve = curve_of(probe, sizes_of_arc(probe, all, a), a, load, knots);
            struct term term = {.load = -1, .base = knots[0].cost};
            if (!is_flat(curve))
                term = (struct term){.load = (short)l,
                                     .slack = load->slack,
                                     .curve = mlo_maker_keep_curve(probe->maker, curve)};
            if (term.load >= 0 && on_entering) {
                curves[j] = term.curve;
                has_curves = true;
                break;
            }
            has_terms |= term.load >= 0;
            if (term.load >= 0 || term.base > 0)
                mlo_maker_push(probe->maker, probe->arcs[a], term);
        }
    }
    if (has_curves)
        load->curves = curves;
    if (has_curves || has_terms)
        model->load_count = l + 1;
    return !probe->maker->error;
}

bool mlo_convert_by_size(struct probe *probe)
{
    if (probe->of_moves && probe->promiser == PROMISER_MOVE_SURCHARGE) {
        enum outcome outcome = convert_to_rate(probe);
        if (outcome != OTHER_SHAPE)
            return outcome == CONVERTED;
        probe->part = 0;
    }
    return !probe->maker->error && convert_to_curves(probe);
}
