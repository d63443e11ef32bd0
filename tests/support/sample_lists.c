/* Draws the loads, terms and promises of a sample. */
#include "support/sample.h"

#include "base/random.h"

#include <math.h>
#include <stdlib.h>

struct drawer {
    struct sample *sample;
    struct random random;
    bool exact;     /* The optimum may be zero, which rounding would blur. */
    int forbidding; /* Per cent of curves that forbid some sums. */
};

static int below(struct drawer *drawer, int limit)
{
    return random_below(&drawer->random, limit);
}

static bool chance(struct drawer *drawer, int per_cent)
{
    return below(drawer, 100) < per_cent;
}

/* Whole numbers, tenths that tie but for rounding, or reals that seldom tie. */
struct scale {
    double grain;
    int most;
};

static struct scale draw_scale(struct drawer *drawer)
{
    const struct scale scales[] = {{1, 1}, {1, 3}, {1, 40}, {0.25, 9}, {0.1, 9}, {3.7e-5, 100000}};
    return scales[below(drawer, drawer->exact ? 4 : 6)];
}

/* For sums from `low` to `high`. */
static struct sample_curve draw_curve(struct drawer *drawer, int low, int high, bool free)
{
    struct sample_curve curve = {.count = 2 + below(drawer, SAMPLE_MOST_KNOTS - 1)};
    int last = curve.count - 1, span = high - low;
    curve.sums[0] = low - below(drawer, 2);
    curve.sums[last] = high + below(drawer, 2);
    bool forbids = chance(drawer, drawer->forbidding);
    if (forbids && chance(drawer, 50))
        curve.sums[0] += below(drawer, span / 2 + 1);
    else if (forbids)
        curve.sums[last] -= below(drawer, span / 2 + 1);
    for (int k = 1; k < last; k++) {
        bool jumps = chance(drawer, 40);
        int room = curve.sums[last] - curve.sums[k - 1];
        curve.sums[k] = curve.sums[k - 1] + (jumps ? 0 : below(drawer, room + 1));
    }
    for (int k = 0; k <= last && !free; k++)
        curve.costs[k] = k > 0 && chance(drawer, 30) ? curve.costs[k - 1]
                         : chance(drawer, 30)        ? 0
                                                     : drawer->sample->unit * below(drawer, 80);
    if (forbids && last > 1 && chance(drawer, 30))
        curve.costs[1 + below(drawer, last - 1)] = INFINITY;
    return curve;
}

static void draw_load(struct drawer *drawer, struct sample_load *load)
{
    const double rates[] = {1, 1, 0.5, 2, 0.03};
    struct scale scale = draw_scale(drawer);
    bool scales = chance(drawer, 60), equal = chance(drawer, 25), free = chance(drawer, 25);
    int negative = chance(drawer, 60) ? 0 : chance(drawer, 50) ? 100 : 40;
    int sign = scales && chance(drawer, 15) ? -1 : 1, low = 0, high = 0;
    for (int j = 0; j < drawer->sample->size; j++) {
        int weight = equal ? scale.most : below(drawer, scale.most + 1);
        weight = chance(drawer, negative) ? -weight : weight;
        *(weight < 0 ? &low : &high) += weight;
        load->weights[j] = sign * weight;
    }
    int base = (scales || chance(drawer, 50) ? -low : 0) + below(drawer, 2) * scale.most;
    load->grain = scale.grain;
    load->base = sign * base;
    load->rate = scales ? sign * rates[below(drawer, 5)] : 0;
    int curved = scales && chance(drawer, 60) ? 0 : 30 + below(drawer, 100);
    for (int j = 0; j < drawer->sample->size; j++)
        if (chance(drawer, curved))
            load->curves[j] = sign > 0 ? draw_curve(drawer, base + low, base + high, free)
                                       : draw_curve(drawer, -base - high, -base - low, free);
}

static int owner_of(const struct sample *sample, int point)
{
    for (int j = 0; j < sample->size; j++)
        if (sample->first_point[j] <= point && point < sample->first_point[j + 1])
            return j;
    return -1;
}

/* What all terms of one sample share. The chances are per cents. */
struct style {
    struct scale scale;
    int curved, once_done, negative, infinite;
    bool dense;
};

static void draw_term(struct drawer *drawer, struct style style, struct sample_term *term)
{
    const struct sample *sample = drawer->sample;
    bool curved = chance(drawer, style.curved);
    int most = sample->size < SAMPLE_MOST_MEMBERS ? sample->size : SAMPLE_MOST_MEMBERS - 1;
    int entered = owner_of(sample, term->to), low = 0, high = 0;
    term->when = chance(drawer, style.once_done) ? MEGALO_ONCE_DONE : MEGALO_WHILE_REMAINS;
    term->grain = style.scale.grain * (curved ? 1 : sample->unit);
    term->count = style.dense ? most : below(drawer, most + 1);
    /* Without a curve, the amount of the megalopolis entered can keep the sum from going below 0.
     */
    bool may_fall = curved || (term->when == MEGALO_WHILE_REMAINS && entered >= 0);
    for (int i = 0; i < term->count; i++) {
        int amount = below(drawer, style.scale.most + 1);
        amount = may_fall && chance(drawer, style.negative) ? -amount : amount;
        *(amount < 0 ? &low : &high) += amount;
        term->members[i] = style.dense && most == sample->size ? i : below(drawer, sample->size);
        term->amounts[i] = amount >= 0 && chance(drawer, style.infinite) ? SAMPLE_FORBIDS : amount;
    }
    if (curved) {
        term->curve = draw_curve(drawer, low, high, false);
    } else if (low < 0) {
        term->members[term->count] = entered;
        term->amounts[term->count++] = -low;
    }
}

static struct sample_callback draw_form(struct drawer *drawer, uint32_t flags)
{
    enum form form = chance(drawer, 50) ? FORM_SIMPLE : FORM_BATCH;
    return (struct sample_callback){form, flags | (chance(drawer, 60) ? MEGALO_THREAD_SAFE : 0)};
}

static void draw_terms(struct drawer *drawer, bool on_demand)
{
    enum { MOST_TERMS = 6000 };
    struct sample *sample = drawer->sample;
    struct style style = {.scale = draw_scale(drawer)};
    style.curved = chance(drawer, 50) ? 0 : 20 + below(drawer, 100);
    style.once_done = 50 * below(drawer, 3);
    style.negative = chance(drawer, 40) ? 30 : 0;
    style.infinite = chance(drawer, 20) ? 2 : 0;
    style.dense = chance(drawer, 50);
    int points = sample->point_count, cells = 2 * points * points, count = 0;
    double shares[2];
    for (int payer = 0; payer < 2; payer++)
        shares[payer] = chance(drawer, 40) ? 1 : chance(drawer, 70) ? 0.3 : 0;
    shares[MEGALO_MOVE] *= fmin(1, 0.4 * MOST_TERMS / (points * points));
    sample->terms = must_allocate((size_t)fmin(2 * cells, MOST_TERMS), sizeof *sample->terms);
    sample->first_term = must_allocate((size_t)cells + 1, sizeof *sample->first_term);
    if (on_demand)
        sample->move_terms = draw_form(drawer, 0);
    for (int cell = 0; cell < cells; cell++) {
        struct sample_term term = {.payer = (megalo_payer)(cell / (points * points)),
                                   .from = cell / points % points,
                                   .to = cell % points};
        bool wanted = random_unit(&drawer->random) < shares[term.payer];
        if (wanted && term.payer == MEGALO_JOB)
            wanted = owner_of(sample, term.from) >= 0 &&
                     owner_of(sample, term.from) == owner_of(sample, term.to);
        for (int left = wanted ? 1 + chance(drawer, 15) : 0; left && count < MOST_TERMS; left--) {
            term.on_demand = on_demand && term.payer == MEGALO_MOVE && chance(drawer, 80);
            sample->terms[count] = term;
            draw_term(drawer, style, &sample->terms[count++]);
        }
        sample->first_term[cell + 1] = count;
    }
}

static void draw_promises(struct drawer *drawer)
{
    struct sample *sample = drawer->sample;
    int which = 1 + below(drawer, 7);
    uint32_t from[2], shape[2];
    for (int i = 0; i < 2; i++) {
        from[i] = chance(drawer, 30) ? MEGALO_IGNORES_FROM : 0;
        shape[i] = chance(drawer, 50) ? MEGALO_BY_SIZE : MEGALO_ADDITIVE;
    }
    if (which & 1)
        sample->move_surcharge = draw_form(drawer, from[0] | shape[0]);
    if (which & 2)
        sample->job_surcharge = draw_form(drawer, shape[1]);
    if (which & 4)
        sample->constraint = draw_form(drawer, from[1] | MEGALO_BY_SIZE);
    if (which & 1 && (from[0] | shape[0]) == MEGALO_BY_SIZE && chance(drawer, 60)) {
        const double rates[] = {1, 0.3, -1};
        sample->size_rate = rates[below(drawer, 3)];
        sample->size_base =
            sample->size_rate < 0 ? sample->size : sample->size_rate * (below(drawer, 3) - 1);
    }
}

void sample_draw_lists(struct sample *sample, struct recipe recipe)
{
    unsigned allowed = recipe.features & (WITH_LOADS | WITH_TERMS | WITH_PROMISES), chosen = 0;
    struct drawer drawer = {sample,
                            {random_mix(~recipe.seed)},
                            recipe.costs == COSTS_TIED || recipe.costs == COSTS_ZERO ||
                                recipe.costs == COSTS_MIXED,
                            0};
    if (chance(&drawer, 50))
        drawer.forbidding = sample->size > 12 ? 8 : 30;
    while (allowed && !chosen)
        for (unsigned form = WITH_LOADS; form <= WITH_PROMISES; form *= 2)
            chosen |= chance(&drawer, 30) ? form & allowed : 0;
    if (chosen & WITH_LOADS) {
        sample->load_count = chance(&drawer, 70) ? 1 : 2 + below(&drawer, SAMPLE_MOST_LOADS - 1);
        sample->loads = must_allocate((size_t)sample->load_count, sizeof *sample->loads);
        for (int l = 0; l < sample->load_count; l++)
            draw_load(&drawer, &sample->loads[l]);
    }
    if (chosen & WITH_TERMS)
        draw_terms(&drawer, recipe.features & WITH_DEMAND && chance(&drawer, 35));
    if (chosen & WITH_PROMISES)
        draw_promises(&drawer);
}
