/* Tightens the bound on loads in rounds. Each balances the multipliers, drops the arcs that no
 * better route can use, and then makes the graph finer where its walks cheat. */
#include "bound/loads/loads.h"

#include "bound/loads/build.h"
#include "bound/loads/learn.h"
#include "bound/loads/swaps.h"

/* A larger graph takes several seconds to refine. */
#define MOST_ARCS 4e7
/* For each arc: two graphs, the blend, and the scratch of refining, with arrays half empty. */
#define BYTES_PER_ARC 120
#define WORK_PER_ARC 40 /* To make a finer graph. */
#define SHRUNK 0.7      /* A graph that was too large to refine must fall to this part of itself. */

/* In the graph's unit, which is about a step's cost. It stops them if no walk is a route. */
#define LARGEST_MULTIPLIER 1e12

/* A blend takes this part of the arcs, so that weighing it often costs what valuing the graph does;
 * and more of a small graph, as valuing has its own overhead. */
#define BLEND_PART 0.1
#define BLEND_ARCS 1e4
/* The walks of a blend are within so many temperatures of the cheapest, at least and at most. With
 * fewer it misleads, and with more the weights are 0. */
#define SHALLOWEST 20
#define DEEPEST 200

/* In temperatures for each megalopolis, and so about parts of the gap. */
#define SETTLED_GAIN 0.2   /* A balancing that gains less is the last on its graph. */
#define HARMLESS_FALL 0.05 /* The bound may fall by this while the blend's value rises. */

/* The memories learn at a pace that multiplies the vertices by this in each round. A quicker one
 * learns from walks that better multipliers would have priced out. */
#define GROWTH 1.6

enum {
    LEASE = 3,            /* Blends that an arc stays in, or the multipliers swing to and fro. */
    LONG_LEASE = 6,       /* For one whose absence has misled. */
    ATTEMPTS = 8,         /* To balance on one graph; then a finer one does more. */
    COARSE_ATTEMPTS = 32, /* The first multipliers have far to go, and the graph is small. */
    FEWEST_WEIGHINGS = 40,
    MOST_WEIGHINGS = 200,
    FEWEST_WALKS = 50, /* To learn from. */
    MOST_WALKS = 5000
};

static bool suits(const struct model *model)
{
    return mlo_levels_fit(model);
}

/* Some balancings of the first graph with exits. If that is vast, the coarse one must serve. */
static double first_work(const struct model *model)
{
    double exits = model->exit_count;
    double coarse = mlo_levels_guess(model) * exits;
    return 1e5 * model->size + fmin(100 * fmin(coarse * exits, coarse + 3e6), 1e9);
}

/* Rounding is monotone, so a bound is at most the rounded sum along any true route. That has a few
 * operations for each step, on sizes within the value and twice the multipliers. Within a step the
 * pricer adds up in another order, which for any number of parts is far within 1e-12. */
static double margin(const struct bound *bound, double value)
{
    const struct load_bound *loads = (const struct load_bound *)bound;
    double sizes = 0;
    for (int j = 0; j < bound->model->size; j++)
        sizes += fabs(loads->multipliers[j]);
    double cost = fmin(fabs(value), DBL_MAX / 2);
    return 4 * (bound->model->size + 2) * DBL_EPSILON * (cost + 2 * sizes * loads->graph.unit) +
           1e-12 * cost;
}

/* No walk of this price or more is a better route. */
static double price_limit(const struct load_bound *loads)
{
    const struct incumbent *best = loads->bound.best;
    double cutoff = mlo_bound_needed(best) + margin(&loads->bound, best->cost);
    return cutoff / loads->graph.unit - loads->graph.credit;
}

/* Values the graph, raises the lower bound, and prunes. */
static megalo_error revalue(struct load_bound *loads)
{
    struct bound *bound = &loads->bound;
    struct load_graph *graph = &loads->graph;
    megalo_error error = mlo_load_graph_value(graph, loads->multipliers);
    if (error || run_stopped(bound->run))
        return error;
    loads->highest = fmax(loads->highest, graph->least + graph->credit);
    /* Whatever has been pruned was no better than the best route. */
    double root =
        graph->least < price_limit(loads) ? (graph->least + graph->credit) * graph->unit : INFINITY;
    mlo_incumbent_raise(bound->best, root - margin(bound, root));
    error = mlo_load_graph_prune(graph, price_limit(loads));
    if (!error && !run_stopped(bound->run) && graph->arc_count == 0)
        mlo_incumbent_raise(bound->best, INFINITY);
    return error;
}

static double choose_unit(const struct load_bound *loads)
{
    double cost = loads->bound.best->cost;
    int exponent = 0;
    frexp(cost < INFINITY ? cost / loads->network.size : loads->network.scale, &exponent);
    return ldexp(1, MIN(MAX(exponent, -960), 960));
}

static megalo_error begin(struct bound *bound)
{
    struct load_bound *loads = (struct load_bound *)bound;
    const struct model *model = bound->model;
    struct network *network = &loads->network;
    bound->network = network;
    loads->arena = arena_on(bound->run->memory);
    megalo_error error = mlo_network_build(network, model, bound->run, bound->best->cost);
    if (error || !network->possible || run_stopped(bound->run))
        return error;
    size_t size = (size_t)model->size;
    loads->multipliers = mlo_take(&loads->arena, size, sizeof(double));
    loads->memories = mlo_take(&loads->arena, size, (size_t)model->words * sizeof(uint64_t));
    mlo_balancer_init(&loads->balancer, model->size, &loads->arena);
    if (loads->arena.failed)
        return MEGALO_ERROR_MEMORY;
    loads->swap = mlo_swaps_apply(model);
    loads->quota = model->size;
    loads->refused = INFINITY;
    loads->graph = (struct load_graph){.network = network, .unit = choose_unit(loads)};
    error = mlo_levels_build(&loads->levels, bound->best, !loads->swap);
    if (!error && !run_stopped(bound->run))
        error = mlo_load_graph_build(&loads->graph, &loads->levels);
    return error || run_stopped(bound->run) ? error : revalue(loads);
}

static void release(struct bound *bound)
{
    struct load_bound *loads = (struct load_bound *)bound;
    mlo_blend_release(&loads->blend);
    mlo_load_graph_release(&loads->graph);
    mlo_load_graph_release(&loads->spare);
    mlo_arena_release(&loads->levels.arena);
    mlo_arena_release(&loads->arena);
    mlo_arena_release(&loads->network.arena);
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
    double size = loads->highest + 1;
    /* The arcs hold their costs to seven digits. */
    return fmax(cost < INFINITY ? cost - loads->highest : size / 10, FLT_EPSILON * size) /
           freedom(loads);
}

static void shift(struct load_bound *loads, double temperature)
{
    for (int j = 0; j < loads->network.size; j++) {
        double multiplier = loads->multipliers[j] + temperature * loads->balancer.shifts[j];
        loads->multipliers[j] = fmin(fmax(multiplier, -LARGEST_MULTIPLIER), LARGEST_MULTIPLIER);
    }
}

static bool goes_on(const struct load_bound *loads, megalo_error error)
{
    return !error && !run_stopped(loads->bound.run) && !incumbent_settled(loads->bound.best);
}

/* Shifts the multipliers as a blend of the cheapest walks suggests. If the whole graph then has
 * walks that are far cheaper, it takes the shift back, and the next blends hold those too. */
static megalo_error balance(struct load_bound *loads)
{
    struct load_graph *graph = &loads->graph;
    double temperature = temperature_of(loads);
    double before = graph->least + graph->credit;
    double depth =
        mlo_blend_quantile(graph, BLEND_PART + BLEND_ARCS / graph->arc_count) - graph->least;
    depth = fmin(fmax(depth, SHALLOWEST * temperature), DEEPEST * temperature);
    mlo_blend_lease(graph, graph->least + depth, LEASE);
    megalo_error error = mlo_blend_take(&loads->blend, graph, temperature);
    if (!goes_on(loads, error))
        return error;
    double weighings =
        FEWEST_WEIGHINGS * fmax(1, BLEND_PART * graph->arc_count / loads->blend.arc_count);
    double gain =
        mlo_balance(&loads->balancer, &loads->blend, (int)fmin(weighings, MOST_WEIGHINGS));
    if (!goes_on(loads, error))
        return error;
    shift(loads, temperature);
    error = revalue(loads);
    double fall = before - (graph->least + graph->credit);
    bool misled = fall > HARMLESS_FALL * freedom(loads) * temperature;
    mlo_balancer_trust(&loads->balancer, !misled);
    loads->balanced = ++loads->attempts >= (graph->coarse ? COARSE_ATTEMPTS : ATTEMPTS) ||
                      (!misled && gain < SETTLED_GAIN * freedom(loads));
    if (!misled || !goes_on(loads, error))
        return error;
    mlo_blend_lease(graph, graph->least + fmin(fall / 3, depth), LONG_LEASE);
    shift(loads, -temperature);
    return revalue(loads);
}

static struct graph_limits limits_of(const struct load_bound *loads)
{
    double held =
        (double)(loads->graph.arc_room + loads->spare.arc_room) * sizeof(struct graph_arc);
    double bytes = (double)mlo_memory_left(loads->bound.run->memory) + held;
    return (struct graph_limits){price_limit(loads), (int)fmin(MOST_ARCS, bytes / BYTES_PER_ARC)};
}

/* Takes the finer graph if it was made. */
static megalo_error adopt(struct load_bound *loads, bool made)
{
    struct load_graph old = loads->graph;
    if (!made) {
        loads->refused = old.arc_count;
        mlo_load_graph_release(&loads->spare);
        return MEGALO_OK;
    }
    loads->graph = loads->spare;
    loads->spare = old;
    loads->balanced = loads->behind = false;
    loads->attempts = 0;
    return revalue(loads);
}

static megalo_error split(struct load_bound *loads)
{
    struct graph_limits limits = limits_of(loads);
    /* Swaps leave out half of the arcs, and pruning then finds more to drop. */
    bool may_fit =
        mlo_load_graph_split_arcs(&loads->graph) < (loads->swap ? 4.0 : 1.0) * limits.arcs;
    return adopt(loads, may_fit && mlo_load_graph_split(&loads->spare, &loads->graph,
                                                        &loads->levels, loads->swap, limits));
}

static megalo_error learn(struct load_bound *loads)
{
    /* Drawing them takes less than refining will. */
    double walks = BLEND_PART * loads->graph.arc_count / loads->network.size;
    int learnt = 0;
    megalo_error error =
        mlo_learn(&loads->blend, &loads->random, (int)fmin(fmax(walks, FEWEST_WALKS), MOST_WALKS),
                  (int)loads->quota + 1, loads->memories, &learnt);
    loads->behind = learnt > 0;
    return error;
}

static megalo_error refine(struct load_bound *loads)
{
    double size = loads->network.size;
    bool made =
        mlo_load_graph_refine(&loads->spare, &loads->graph, loads->memories, limits_of(loads));
    double growth = fmax((double)loads->spare.vertex_count / loads->graph.vertex_count, 1.01);
    /* It brakes harder than it speeds up, as nothing is ever unlearnt. */
    loads->quota =
        fmin(loads->quota * fmin(fmax(log(GROWTH) / log(growth), 0.5), 1.2), size * size);
    return adopt(loads, made);
}

/* Whether a finer graph may fit the memory, and take no more than the whole slice. */
static bool may_grow(const struct load_bound *loads, const struct slice *slice)
{
    const struct load_graph *graph = &loads->graph;
    double arcs = graph->coarse ? mlo_load_graph_split_arcs(graph) : graph->arc_count;
    return graph->arc_count < SHRUNK * loads->refused &&
           WORK_PER_ARC * arcs <= fmin(slice->work, slice->seconds * 1e9);
}

static megalo_error tighten(struct bound *bound, const struct slice *slice)
{
    struct load_bound *loads = (struct load_bound *)bound;
    megalo_error error = MEGALO_OK;
    /* One more balancing may help a graph that cannot grow, as the gap has changed. */
    for (bool stuck = false; goes_on(loads, error);) {
        if (loads->balanced && !loads->behind && !loads->graph.coarse)
            error = learn(loads);
        if (!goes_on(loads, error))
            break;
        if (loads->balanced && (loads->behind || loads->graph.coarse) && may_grow(loads, slice)) {
            error = loads->graph.coarse ? split(loads) : refine(loads);
            stuck = false;
        } else if (loads->balanced && stuck) {
            break;
        } else {
            stuck = loads->balanced;
            error = balance(loads);
        }
        if (mlo_slice_used(bound->run, slice) >= bound->share)
            break;
    }
    return error;
}

static megalo_error open_graph(struct bound *bound)
{
    const struct load_graph *graph = &((const struct load_bound *)bound)->graph;
    bound->root = (graph->least + graph->credit) * graph->unit;
    return MEGALO_OK;
}

const struct bound_kind mlo_load_bound = {.size = sizeof(struct load_bound),
                                          .suits = suits,
                                          .first_work = first_work,
                                          .begin = begin,
                                          .release = release,
                                          .tighten = tighten,
                                          .open = open_graph,
                                          .margin = margin,
                                          .begin_pass = mlo_loads_begin_pass,
                                          .start = mlo_loads_start,
                                          .expand = mlo_loads_expand};
