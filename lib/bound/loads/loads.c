/* Tightens the bound on loads in rounds. Each balances the multipliers, drops the arcs that no
 * better route can use, and then makes the graph finer where its walks cheat. */
#include "bound/loads/loads.h"

#include "bound/loads/build.h"
#include "bound/loads/learn.h"
#include "bound/loads/swaps.h"

/* A larger graph takes gigabytes, and some ten seconds to refine. */
#define MOST_ARCS 8e7
/* For each arc: two graphs, the blend, and the scratch of refining, with arrays half empty. */
#define BYTES_PER_ARC 120
#define SHRUNK 0.7 /* A graph that was too large to refine must fall to this part of itself. */

/* The work for each arc of making a finer graph and tuning on it once. */
#define REFINE_WORK 60.0
#define SPLIT_WORK 150.0
#define SWAP_WORK 10.0  /* Nearly all of those arcs are left out. */
#define SPLIT_PART 0.25 /* Of the run, so that there is time to use the graph. */

/* The memories learn at a pace that multiplies the vertices by this in each round. A quicker one
 * learns from walks that better multipliers would have priced out. */
#define GROWTH 1.6

/* Walks to learn from: enough to rank the common cheats, in less time than refining will take. */
enum { FEWEST_WALKS = 50, MOST_WALKS = 2000 };
#define WALK_STEPS 0.1 /* For each arc. */

/* The work of a first period, as measured: for each arc of the first graph that tells much, which
 * is the coarse one where moves ignore their tails. If that is vast, the coarse one must serve. */
#define FIRST_SWAP_WORK 30
#define FIRST_SPLIT_WORK 100
#define FIRST_WORK_EACH 1e5 /* For each megalopolis, so that small problems get a few rounds. */
#define MOST_FIRST_WORK 1e9

static bool suits(const struct model *model)
{
    bool paid =
        model->has_rate || model->has_load_curves || model->has_job_terms || model->has_move_terms;
    return paid && mlo_levels_fit(model);
}

static double first_work(const struct model *model)
{
    double each = mlo_swaps_apply(model) ? FIRST_SWAP_WORK : FIRST_SPLIT_WORK * model->exit_count;
    double work = each * mlo_levels_guess(model) * model->exit_count;
    return FIRST_WORK_EACH * model->size + fmin(work, MOST_FIRST_WORK);
}

/* Unless a rate multiplies the moves, the bound on fixed costs beats that of a coarse graph. */
static bool waits(const struct model *model)
{
    return !model->has_rate && first_work(model) > MOST_FIRST_WORK;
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

megalo_error mlo_loads_revalue(struct load_bound *loads)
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
    bound->root = fmax(bound->root, root - margin(bound, root));
    mlo_incumbent_raise(bound->best, bound->root);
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
    /* With room for the multipliers, at either end of the doubles. */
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
    loads->memories = mlo_take(&loads->arena, size + 1, (size_t)model->words * sizeof(uint64_t));
    mlo_tuning_init(&loads->tuning, model->size, &loads->arena);
    if (loads->arena.failed)
        return MEGALO_ERROR_MEMORY;
    loads->swap = mlo_swaps_apply(model);
    loads->quota = model->size;
    loads->refused = INFINITY;
    loads->graph = (struct load_graph){.network = network, .unit = choose_unit(loads)};
    error = mlo_levels_build(&loads->levels, bound->best, !loads->swap);
    if (!error && !run_stopped(bound->run))
        error = mlo_load_graph_build(&loads->graph, &loads->levels);
    if (!error && !run_stopped(bound->run))
        error = mlo_loads_revalue(loads);
    return bound_goes_on(bound, error) ? mlo_loads_guess(loads) : error;
}

static void release_spares(struct load_bound *loads)
{
    for (int i = 0; i < MOST_REFINERS; i++)
        mlo_load_graph_release(&loads->spares[i]);
}

static void release(struct bound *bound)
{
    struct load_bound *loads = (struct load_bound *)bound;
    mlo_blend_release(&loads->tuning.blend);
    mlo_load_graph_release(&loads->graph);
    release_spares(loads);
    mlo_arena_release(&loads->levels.arena);
    mlo_arena_release(&loads->arena);
    mlo_arena_release(&loads->network.arena);
}

static struct graph_limits limits_of(const struct load_bound *loads)
{
    double held = 2 * (double)loads->graph.arc_room * sizeof(struct graph_arc);
    double bytes = (double)mlo_memory_left(loads->bound.run->memory) + held;
    return (struct graph_limits){price_limit(loads), (int)fmin(MOST_ARCS, bytes / BYTES_PER_ARC)};
}

/* Follows an attempt to make a finer graph. */
static megalo_error adopt(struct load_bound *loads, bool made, bool was_coarse)
{
    if (run_stopped(loads->bound.run))
        return MEGALO_OK;
    if (!made) {
        loads->refused = loads->graph.arc_count;
        release_spares(loads);
        return MEGALO_OK;
    }
    mlo_tuning_restart(&loads->tuning, was_coarse);
    loads->behind = false;
    return mlo_loads_revalue(loads);
}

static megalo_error split(struct load_bound *loads)
{
    struct graph_limits limits = limits_of(loads);
    /* Swaps leave out half of the arcs, and pruning then finds more to drop. */
    bool may_fit =
        mlo_load_graph_split_arcs(&loads->graph) < (loads->swap ? 4.0 : 1.0) * limits.arcs;
    return adopt(
        loads, may_fit && mlo_load_graph_split(&loads->graph, &loads->levels, loads->swap, limits),
        true);
}

static megalo_error learn(struct load_bound *loads)
{
    double walks = WALK_STEPS * loads->graph.arc_count / loads->network.size;
    int learnt = 0;
    megalo_error error = mlo_learn(&loads->tuning.blend, &loads->random,
                                   (int)fmin(fmax(walks, FEWEST_WALKS), MOST_WALKS),
                                   (int)loads->quota + 1, loads->memories, &learnt);
    loads->behind = learnt > 0;
    return error;
}

static megalo_error refine(struct load_bound *loads)
{
    double size = loads->network.size;
    double vertices = loads->graph.vertex_count;
    bool made =
        mlo_load_graph_refine(&loads->graph, loads->spares, loads->memories, limits_of(loads));
    double growth = fmax(loads->graph.vertex_count / vertices, 1.01);
    /* It brakes harder than it speeds up, as nothing is ever unlearnt. */
    loads->quota =
        fmin(loads->quota * fmin(fmax(log(GROWTH) / log(growth), 0.5), 1.2), size * size);
    return adopt(loads, made, false);
}

/* Whether a finer graph may fit the memory and the time. Refining must fit the slice. Splitting may
 * take a part of the whole run, as passes on a coarse graph gain next to nothing. */
static bool may_grow(const struct load_bound *loads, const struct slice *slice)
{
    const struct load_graph *graph = &loads->graph;
    struct slice most = graph->coarse ? mlo_slice_of(loads->bound.run, SPLIT_PART) : *slice;
    double work = !graph->coarse
                      ? REFINE_WORK * graph->arc_count
                      : (loads->swap ? SWAP_WORK : SPLIT_WORK) * mlo_load_graph_split_arcs(graph);
    return graph->arc_count < SHRUNK * loads->refused &&
           work <= fmin(most.work, most.seconds * 1e9);
}

static megalo_error tighten(struct bound *bound, const struct slice *slice)
{
    struct load_bound *loads = (struct load_bound *)bound;
    megalo_error error = MEGALO_OK;
    /* One more tuning may help a graph that cannot grow, as the gap has changed. */
    for (bool stuck = false; bound_goes_on(bound, error);) {
        if (loads->tuning.settled && !loads->behind && !loads->graph.coarse)
            error = learn(loads);
        if (!bound_goes_on(bound, error))
            break;
        if (loads->tuning.settled && (loads->behind || loads->graph.coarse) &&
            may_grow(loads, slice)) {
            error = loads->graph.coarse ? split(loads) : refine(loads);
            stuck = false;
        } else if (loads->tuning.settled && stuck) {
            break;
        } else {
            stuck = loads->tuning.settled;
            error = mlo_loads_tune(loads);
        }
        if (mlo_slice_used(bound->run, slice) >= bound->share)
            break;
    }
    return error;
}

const struct bound_kind mlo_load_bound = {.size = sizeof(struct load_bound),
                                          .suits = suits,
                                          .first_work = first_work,
                                          .waits = waits,
                                          .begin = begin,
                                          .release = release,
                                          .tighten = tighten,
                                          .margin = margin,
                                          .begin_pass = mlo_loads_begin_pass,
                                          .start = mlo_loads_start,
                                          .expand = mlo_loads_expand};
