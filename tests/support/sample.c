/* Draws samples. */
#include "support/sample.h"

#include "base/random.h"

#include <math.h>
#include <stdlib.h>

void *must_allocate(size_t count, size_t size)
{
    void *block = calloc(count + 1, size);
    if (!block)
        abort();
    return block;
}

struct maker {
    struct sample *sample;
    struct recipe recipe;
    struct random random;
    int forbidden; /* Per cent of fixed costs. */
};

static bool chance(struct maker *maker, int per_cent)
{
    return random_below(&maker->random, 100) < per_cent;
}

static bool uses(struct maker *maker, enum feature feature, int per_cent)
{
    return chance(maker, per_cent) && (maker->recipe.features & feature);
}

static double draw_cost(struct maker *maker)
{
    double unit = random_unit(&maker->random), steps = maker->recipe.size + 1;
    if (chance(maker, maker->forbidden))
        return INFINITY;
    switch (maker->recipe.costs) {
    case COSTS_SMALL_WHOLE:
        return floor(100 * unit);
    case COSTS_NEAR_16_BITS:
        return floor(unit * 2.5 * 0x1p16 / steps);
    case COSTS_NEAR_24_BITS:
        return floor(unit * 2.5 * 0x1p24 / steps);
    case COSTS_REAL:
        return 100 * unit;
    case COSTS_TINY:
        return 1e-200 * unit;
    case COSTS_HUGE:
        return 1e200 * unit;
    case COSTS_TIED:
        return floor(3 * unit);
    case COSTS_MIXED:
        return pow(10, 12 * unit - 6);
    default:
        return 0;
    }
}

static struct sample_callback draw_callback(struct maker *maker, bool wanted, bool has_from)
{
    struct sample_callback callback = {chance(maker, 50) ? FORM_SIMPLE : FORM_BATCH, 0};
    callback.flags |= chance(maker, 60) ? MEGALO_THREAD_SAFE : 0;
    callback.flags |= chance(maker, 40) && has_from ? MEGALO_IGNORES_FROM : 0;
    return wanted ? callback : (struct sample_callback){FORM_NONE, 0};
}

/* `first_point` must be set. */
static void take_tables(struct sample *sample, int most_points)
{
    size_t points = (size_t)sample->point_count;
    sample->matrix = must_allocate(points * points, sizeof(double));
    sample->finish = must_allocate(points, sizeof(double));
    sample->jobs = must_allocate(points * (size_t)most_points, sizeof *sample->jobs);
    sample->end = sample->resumed_at = -1;
    for (int j = 0; j < sample->size; j++)
        sample->todo = set_flip(sample->todo, j);
}

static void draw_jobs(struct maker *maker)
{
    struct sample *sample = maker->sample;
    bool any = uses(maker, WITH_JOBS, 65);
    for (int j = 0, count = 0; j < sample->size; j++) {
        int first = sample->first_point[j], points = sample->first_point[j + 1] - first;
        int sure = random_below(&maker->random, points * points);
        sample->states_jobs[j] = any && chance(maker, 80);
        for (int k = 0; k < points * points; k++) {
            struct sample_job job = {first + k / points, first + k % points, 0};
            if (sample->states_jobs[j])
                job.cost = draw_cost(maker);
            if (sample->states_jobs[j] ? k == sure || chance(maker, 150 / (points + 1))
                                       : job.entry == job.exit)
                sample->jobs[count++] = job;
        }
        sample->first_job[j + 1] = count;
    }
}

/* The pairs follow a hidden order, a prefix of which may be done already. */
static void draw_pairs(struct maker *maker)
{
    struct sample *sample = maker->sample;
    int order[SAMPLE_MOST_SIZE] = {0}, width = maker->recipe.width;
    for (int i = 0; i < sample->size; i++) {
        int k = random_below(&maker->random, i + 1);
        order[i] = order[k];
        order[k] = i;
    }
    int density = uses(maker, WITH_PAIRS, 75) ? 5 + random_below(&maker->random, 35) : 0;
    for (int a = 0; a < sample->size; a++)
        for (int b = a + 1; b < sample->size; b++)
            if (chance(maker, density) || (width && b - a >= width && b - a < 2 * width))
                sample->after[order[a]] = set_flip(sample->after[order[a]], order[b]);

    if (sample->start_count > 1 || !uses(maker, WITH_RESUME, 20))
        return;
    int done = random_below(&maker->random, sample->size / 2 + 1);
    for (int i = 0; i < done; i++)
        sample->todo = set_flip(sample->todo, order[i]);
    sample->resumed_at = done ? sample->first_point[order[done - 1]] : sample->point_count - 1;
}

static void draw_rules(struct maker *maker)
{
    struct sample *sample = maker->sample;
    int first = sample->first_point[0], entries = sample->first_point[sample->size] - first;
    int count = uses(maker, WITH_RULES, 50) ? random_below(&maker->random, entries + 1) : 0;
    count /= 1 + sample->size / 12; /* Or nearly all large samples would be infeasible. */
    sample->rules = must_allocate((size_t)count, sizeof *sample->rules);
    for (int r = 0; r < count; r++) {
        struct sample_rule rule;
        rule.kind = chance(maker, 65) ? MEGALO_CLOSED_ONCE_DONE : MEGALO_CLOSED_WHILE_REMAINS;
        rule.entry = first + random_below(&maker->random, entries);
        rule.other = random_below(&maker->random, sample->size);
        int j = 0;
        while (sample->first_point[j + 1] <= rule.entry)
            j++;
        if (rule.entry != sample->first_point[j] || chance(maker, sample->size > 12 ? 2 : 30))
            sample->rules[sample->rule_count++] = rule;
    }
}

static void draw_coordinates(struct maker *maker)
{
    struct sample *sample = maker->sample;
    size_t points = (size_t)sample->point_count;
    bool whole = maker->recipe.costs == COSTS_SMALL_WHOLE;
    double *at = sample->coordinates = must_allocate(2 * points, sizeof *at);
    sample->metric = whole ? MEGALO_METRIC_EUCLIDEAN_ROUNDED : MEGALO_METRIC_EUCLIDEAN;
    for (size_t i = 0; i < 2 * points; i++)
        at[i] = 100 * random_unit(&maker->random);
    for (size_t i = 0; i < points * points; i++) {
        const double *a = at + 2 * (i / points), *b = at + 2 * (i % points);
        double distance = sqrt((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]));
        sample->matrix[i] = whole ? floor(distance + 0.5) : distance;
    }
}

static void draw_costs(struct maker *maker)
{
    struct sample *sample = maker->sample;
    enum cost_kind kind = maker->recipe.costs;
    for (int i = 0; i < sample->point_count * sample->point_count; i++)
        sample->matrix[i] = draw_cost(maker);
    if (uses(maker, WITH_ANY_SOURCE, 50) && (kind == COSTS_SMALL_WHOLE || kind == COSTS_REAL))
        draw_coordinates(maker);
    else
        sample->move_cost = draw_callback(maker, uses(maker, WITH_ANY_SOURCE, 25), false);

    if (uses(maker, WITH_ENDS, 40))
        for (int x = 0; x < sample->point_count; x++)
            sample->finish[x] = draw_cost(maker);
    sample->finish_cost = draw_callback(maker, uses(maker, WITH_ANY_SOURCE, 25), false);
    sample->closed = uses(maker, WITH_ENDS, 40);
    if (!sample->closed && uses(maker, WITH_ENDS, 25))
        sample->end = random_below(&maker->random, sample->point_count);
    for (int s = 0; s < sample->start_count && sample->start_count > 1; s++)
        sample->start_costs[s] = draw_cost(maker);

    sample->move_surcharge = draw_callback(maker, uses(maker, WITH_SURCHARGES, 25), true);
    sample->job_surcharge = draw_callback(maker, uses(maker, WITH_SURCHARGES, 20), false);
    sample->constraint = draw_callback(maker, uses(maker, WITH_CONSTRAINT, 25), true);
    sample->blocked = random_below(&maker->random, sample->size > 12 ? 20 : 60);
    sample->unit = kind == COSTS_TINY   ? 1e-202
                   : kind == COSTS_HUGE ? 1e198
                   : kind == COSTS_REAL ? 0.37
                                        : 1;
}

struct sample *sample_new(struct recipe recipe)
{
    struct sample *sample = must_allocate(1, sizeof *sample);
    struct maker maker = {sample, recipe, {random_mix(recipe.seed)}, 0};
    if (recipe.costs == COSTS_BY_SEED) {
        int kind = random_below(&maker.random, COST_KINDS + 5);
        maker.recipe.costs = kind > 0 && kind < COST_KINDS ? (enum cost_kind)kind
                             : kind % 2                    ? COSTS_REAL
                                                           : COSTS_SMALL_WHOLE;
    }
    if (uses(&maker, WITH_FORBIDDEN, 30))
        maker.forbidden = 1 + random_below(&maker.random, recipe.size > 12 ? 2 : 15);
    sample->seed = recipe.seed;
    sample->size = recipe.size;
    sample->start_count =
        uses(&maker, WITH_STARTS, 40) ? 2 + random_below(&maker.random, SAMPLE_MOST_STARTS - 1) : 1;
    sample->first_point[0] = sample->start_count;
    for (int j = 0; j < recipe.size; j++)
        sample->first_point[j + 1] =
            sample->first_point[j] + 1 + random_below(&maker.random, recipe.most_points);
    sample->point_count =
        sample->first_point[recipe.size] + 1; /* The last lies in no megalopolis. */
    take_tables(sample, recipe.most_points);
    draw_jobs(&maker);
    draw_pairs(&maker);
    draw_rules(&maker);
    draw_costs(&maker);
    sample_draw_lists(sample, maker.recipe);
    return sample;
}

struct sample *sample_hashed(uint64_t seed, int size, int points, int pairs, int blocked,
                             enum form form)
{
    const struct set none = {{0}};
    struct sample *sample = must_allocate(1, sizeof *sample);
    *sample = (struct sample){.seed = seed,
                              .size = size,
                              .point_count = 1 + size * points,
                              .unit = 1,
                              .blocked = blocked,
                              .start_count = 1};
    sample->move_surcharge = sample->job_surcharge = sample->constraint = sample->finish_cost =
        (struct sample_callback){form, MEGALO_THREAD_SAFE};
    for (int j = 0; j <= size; j++)
        sample->first_point[j] = 1 + j * points;
    take_tables(sample, points);
    for (int x = 0; x < sample->point_count; x++)
        sample->finish[x] = (double)(sample_hash(sample, 5, x, 0, none) % 100);
    for (int j = 0, count = 0; j < size; j++) {
        for (int k = 0; k < points * points; k++) {
            struct sample_job job = {sample->first_point[j] + k / points,
                                     sample->first_point[j] + k % points, 0};
            if (job.entry == job.exit || sample_hash(sample, 1, job.entry, job.exit, none) % 3 == 0)
                sample->jobs[count++] = job;
        }
        sample->first_job[j + 1] = count;
        sample->states_jobs[j] = true;
        for (int i = 0; i < j; i++)
            if ((int)(sample_hash(sample, 2, i, j, none) % 100) < pairs)
                sample->after[i] = set_flip(sample->after[i], j);
    }
    return sample;
}

void sample_free(struct sample *sample)
{
    free(sample->jobs);
    free(sample->rules);
    free(sample->loads);
    free(sample->terms);
    free(sample->first_term);
    free(sample->matrix);
    free(sample->finish);
    free(sample->coordinates);
    free(sample);
}
