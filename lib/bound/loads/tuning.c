/* Improves the multipliers on a blend of the cheapest walks, and checks them on the whole graph. */
#include "bound/loads/loads.h"

#include "bound/loads/steps.h"

/* In the graph's unit, which is about a step's cost. It stops them if no walk is a route. */
#define LARGEST_MULTIPLIER 1e12

/* A blend takes this part of the arcs, so that weighing it often costs what valuing the graph does;
 * and more of a small graph, as valuing has its own overhead. */
#define BLEND_PART 0.1
#define BLEND_ARCS 1e4

/* Depths of a blend, in temperatures. */
#define SHALLOWEST 20 /* With fewer walks it mostly misleads. */
/* Without memories any short cycle, however far off, may become cheapest. */
#define FIRST_DEPTH 80
#define DEEPEST 200 /* Beyond this the weights are 0. */

/* In temperatures for each megalopolis, and so about parts of the gap. */
#define SETTLED_GAIN 0.2   /* An attempt that gains less is the last on its graph. */
#define HARMLESS_MISS 0.05 /* By which walks outside the blend may undercut it. */
/* A blend that outweighs its heaviest walk by more says little of it. */
#define WIDEST_SPREAD 0.3

/* The least warmth that a spread asks for: colder blends are slow to balance. */
#define COOLEST 0.25
#define COLDEST 1e-3 /* The least that an overflow asks for. */

enum {
    LEASE = 3,            /* Blends that an arc stays in, or the multipliers swing to and fro. */
    LONG_LEASE = 6,       /* For one whose absence has misled. */
    ATTEMPTS = 8,         /* On one graph; then a finer one does more. */
    COARSE_ATTEMPTS = 32, /* The first multipliers have far to go, and the graph is small. */
    WEIGHINGS = 40,       /* In an attempt. After those, the blend is out of date. */
    MOST_WEIGHINGS = 200  /* Of a blend that is small beside the graph. */
};

void mlo_tuning_init(struct tuning *tuning, int size, struct arena *arena)
{
    *tuning = (struct tuning){.warmth = 1, .depth = SHALLOWEST};
    mlo_balancer_init(&tuning->balancer, size, arena);
}

void mlo_tuning_restart(struct tuning *tuning, bool was_coarse)
{
    tuning->settled = false;
    tuning->attempts = 0;
    if (was_coarse) {
        tuning->depth = FIRST_DEPTH;
        tuning->warmth = 2 * COOLEST;
    }
}

/* A multiplier ends near what its megalopolis adds to the cost of a good route. */
megalo_error mlo_loads_guess(struct load_bound *loads)
{
    const struct incumbent *best = loads->bound.best;
    const struct model *model = loads->bound.model;
    double whole = mlo_route_least(&loads->levels, best, -1);
    for (int i = 0; i < model->size && best->cost < INFINITY; i++) {
        double added = (whole - mlo_route_least(&loads->levels, best, i)) / loads->graph.unit;
        if (fabs(added) < LARGEST_MULTIPLIER)
            loads->multipliers[model_job_owner(model, best->jobs[i])] = added;
        if (mlo_run_checkpoint(loads->bound.run, 30 * (int64_t)model->size))
            return MEGALO_OK;
    }
    megalo_error error = mlo_loads_revalue(loads);
    if (!bound_goes_on(&loads->bound, error) ||
        loads->graph.least + loads->graph.credit >= loads->highest)
        return error;
    for (int j = 0; j < model->size; j++)
        loads->multipliers[j] = 0;
    return mlo_loads_revalue(loads);
}

/* Small problems behave as if they had a few more megalopolises. */
static double freedom(const struct load_bound *loads)
{
    return loads->network.size + 10;
}

/* A walk of the blend is dearer than the cheapest by a fraction of a temperature for each step. So
 * at this temperature the blend is of the walks that a proof must rule out. Without a route, the
 * gap is taken for a tenth. */
static double temperature_of(const struct load_bound *loads)
{
    double cost = loads->bound.best->cost / loads->graph.unit;
    double size = fmax(loads->highest, 0) + 1;
    double gap = cost < INFINITY ? cost - loads->highest : size / 10;
    /* The arcs hold their costs to seven digits. */
    return loads->tuning.warmth * fmax(gap, FLT_EPSILON * size) / freedom(loads);
}

static void shift(struct load_bound *loads, double temperature)
{
    for (int j = 0; j < loads->network.size; j++) {
        double multiplier = loads->multipliers[j] + temperature * loads->tuning.balancer.shifts[j];
        loads->multipliers[j] = fmin(fmax(multiplier, -LARGEST_MULTIPLIER), LARGEST_MULTIPLIER);
    }
}

/* Takes a blend, and returns its depth as a price. */
static double take_blend(struct load_bound *loads, double temperature, megalo_error *error)
{
    struct load_graph *graph = &loads->graph;
    double limit = mlo_blend_quantile(graph, BLEND_PART + BLEND_ARCS / graph->arc_count);
    double depth =
        fmin(fmax(limit - graph->least, loads->tuning.depth * temperature), DEEPEST * temperature);
    mlo_blend_lease(graph, graph->least + depth, LEASE);
    *error = mlo_blend_take(&loads->tuning.blend, graph, temperature);
    return depth;
}

/* A blend that misled is made deeper. One that held is made shallower, and as warm as its spread
 * allows. All by steps, since one attempt is weak evidence. */
static void adapt(struct tuning *tuning, bool misled, double spread)
{
    mlo_balancer_trust(&tuning->balancer, !misled);
    tuning->depth =
        misled ? fmin(2 * tuning->depth, DEEPEST) : fmax(0.7 * tuning->depth, SHALLOWEST);
    if (misled)
        return;
    double factor = spread > 0 ? fmin(fmax(WIDEST_SPREAD / spread, 0.5), 1.5) : 1.5;
    tuning->warmth = fmin(fmax(factor * tuning->warmth, fmin(tuning->warmth, COOLEST)), 1);
}

/* Shifts the multipliers as the blend suggests. If the whole graph then has walks that are far
 * cheaper, it takes the shift back, and the next blends hold those too. */
static megalo_error try_shift(struct load_bound *loads, double temperature, double depth,
                              double gain)
{
    struct tuning *tuning = &loads->tuning;
    struct load_graph *graph = &loads->graph;
    double before = graph->least + graph->credit;
    double heaviest = mlo_blend_heaviest(&tuning->blend);
    double spread = (log(tuning->blend.after[0]) - heaviest) / freedom(loads);
    double promised = graph->least - heaviest * temperature;
    shift(loads, temperature);
    megalo_error error = mlo_loads_revalue(loads);
    if (!bound_goes_on(&loads->bound, error))
        return error;
    double fall = before - (graph->least + graph->credit);
    bool misled =
        fmin(fall, promised - graph->least) > HARMLESS_MISS * freedom(loads) * temperature;
    adapt(tuning, misled, spread);
    tuning->settled |= !misled && gain < SETTLED_GAIN * freedom(loads);
    if (!misled)
        return MEGALO_OK;
    mlo_blend_lease(graph, graph->least + fmin(fall / 3, depth), LONG_LEASE);
    shift(loads, -temperature);
    return mlo_loads_revalue(loads);
}

megalo_error mlo_loads_tune(struct load_bound *loads)
{
    struct tuning *tuning = &loads->tuning;
    megalo_error error = MEGALO_OK;
    double temperature = temperature_of(loads);
    double depth = take_blend(loads, temperature, &error);
    if (!bound_goes_on(&loads->bound, error))
        return error;
    double ampleness = fmax(1, BLEND_PART * loads->graph.arc_count / tuning->blend.arc_count);
    double gain = mlo_balance(&tuning->balancer, &tuning->blend,
                              (int)fmin(ampleness * WEIGHINGS, MOST_WEIGHINGS));
    tuning->settled = ++tuning->attempts >= (loads->graph.coarse ? COARSE_ATTEMPTS : ATTEMPTS);
    if (isnan(gain))
        tuning->warmth = fmax(tuning->warmth / 4, COLDEST);
    if (isnan(gain) || run_stopped(loads->bound.run))
        return MEGALO_OK;
    return try_shift(loads, temperature, depth, gain);
}
