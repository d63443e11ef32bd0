#include "bound/terms/ascent.h"

#include <string.h>

enum {
    LONGEST_SLEEP = 256, /* Steps. Even a dear arc may have become the cheapest by then. */
    RENEW_EVERY = 50,    /* Steps between searches for triples, each of which costs a few. */
    HALVING_STEPS = 200, /* After these the heat has halved. Faster cooling stalls on some sites. */
    WARMING_STEPS = 20,  /* Until then the size of a gradient is not known. */
    WORK_FOR_A_THREAD = 150000, /* Less takes no longer than waking it twice. */
    MOST_WORKERS = 8            /* Each has a gradient of its own, which must be added up. */
};

/* An arc this many temperatures above the cheapest has a share below 0.001. */
#define FAR_ABOVE 7

/* As parts of the heat. Each may be halved or doubled for under a tenth of the gap that is left. */
#define TEMPERATURE 0.1 /* Of the choice in a group. */
#define SOFTNESS 0.03   /* Of the choice whether a bracket counts. */
#define STEP_LENGTH 0.03

#define MOMENTUM 0.9F       /* More overshoots, and less creeps. */
#define MEMORY 0.97F        /* Short, as gradients change their size while the heat falls. */
#define LEAST_GRADIENT 0.1F /* Nodes with less flow take shorter steps, or they would wander. */
#define DRIFT 16            /* The steps' lengths by which an arc's floor may fall in one step. */

/* In units. A float could not feel less, and more would be a route that is no guide. */
#define LEAST_SPREAD 1e-5
#define MOST_SPREAD 100

void mlo_ascent_init(struct ascent *ascent, struct flows *flows, struct run *run)
{
    struct arena *arena = &flows->arena;
    size_t row = flows->width * sizeof(float), nodes = (size_t)flows->node_count, most = 0;
    for (int g = 0; g < flows->group_count; g++)
        most = MAX(most, (size_t)(flows->first_arc[g + 1] - flows->first_arc[g]));
    *ascent =
        (struct ascent){.flows = flows, .run = run, .workers = MIN(run->workers, MOST_WORKERS)};
    mlo_order_multipliers_init(&ascent->order, flows);
    ascent->history = mlo_take(arena, 2 * nodes, row);
    ascent->before = mlo_take(arena, (size_t)flows->size + 1, row);
    ascent->next = mlo_take(arena, flows->width, row);
    ascent->wakes = mlo_take(arena, (size_t)flows_arc_count(flows), sizeof(int));
    ascent->climbers = mlo_take(arena, (size_t)ascent->workers, sizeof *ascent->climbers);
    for (int w = 0; w < ascent->workers && !arena->failed; w++) {
        struct climber *climber = &ascent->climbers[w];
        climber->gradient = mlo_take(arena, nodes, row);
        climber->slopes = mlo_take_raw(arena, most, row);
        climber->values = mlo_take_raw(arena, most, sizeof(float));
        climber->awake = mlo_take_raw(arena, most + 1, sizeof(int));
    }
}

/* Near enough to exp(-x) for x from 0 to FAR_ABOVE, and the same on every machine. */
static float share_at(float x)
{
    float y = 1 - x / 32;
    for (int squarings = 0; squarings < 5; squarings++)
        y *= y;
    return y;
}

/* Each of `count` awake arcs takes a share of the group's flow, and the cheapest most. */
static void add_gradient(struct ascent *ascent, struct climber *climber, int count, float total)
{
    const struct flows *flows = ascent->flows;
    const struct float_rows *loops = flows->loops;
    for (int i = 0; i < count; i++) {
        if (climber->values[i] == 0)
            continue;
        const struct flow_arc *arc = &flows->arcs[climber->awake[i]];
        const float *slopes = flows_row(flows, climber->slopes, i);
        float share = climber->values[i] / total;
        int from = flows->owner[arc->tail], to = flows->owner[arc->head];
        loops->add_scaled(flows_row(flows, climber->gradient, arc->head), slopes, share,
                          flows->width);
        loops->add_scaled(flows_row(flows, climber->gradient, arc->tail), slopes, -share,
                          flows->width);
        if (arc->job >= 0)
            loops->add_scaled(flows_row(flows, ascent->before, to), slopes, share, flows->width);
        else if (to < flows->size)
            flows_row(flows, ascent->next, from)[to] += share;
        climber->work += 10 + (int64_t)flows->width / 4;
    }
}

static void weigh_group(struct ascent *ascent, struct climber *climber, int group)
{
    const struct flows *flows = ascent->flows;
    int count = 0, first = flows->first_arc[group], end = flows->first_arc[group + 1];
    for (int a = first; a < end; a++) {
        climber->awake[count] = a;
        count += ascent->wakes[a] <= ascent->steps;
    }
    float least = INFINITY, total = 0;
    for (int i = 0; i < count; i++) {
        const struct flow_arc *arc = &flows->arcs[climber->awake[i]];
        struct bracket_rows rows = flows_brackets(flows, arc);
        if (i + 2 < count)
            PREFETCH(flows_row(flows, flows->amounts, flows->arcs[climber->awake[i + 2]].row));
        climber->values[i] =
            (float)arc->fixed + flows_move_extra(flows, arc) +
            flows->loops->soft_floor(&rows, ascent->softness, flows_row(flows, climber->slopes, i),
                                     flows->width);
        least = MIN(least, climber->values[i]);
    }
    /* An arc sleeps for about as long as it would take to become cheap. */
    float drift = DRIFT * ascent->step.length;
    for (int i = 0; i < count; i++) {
        float above = climber->values[i] - least, far = above - FAR_ABOVE * ascent->temperature;
        ascent->wakes[climber->awake[i]] =
            ascent->steps + (int)MIN(MAX(far / drift, 0), (float)LONGEST_SLEEP);
        climber->values[i] = far < 0 ? share_at(above / ascent->temperature) : 0;
        total += climber->values[i];
    }
    climber->value += count > 0 ? least : 0;
    climber->work += (end - first) / 2 + count * (10 + (int64_t)flows->width / 4);
    add_gradient(ascent, climber, count, total);
}

static void weigh_groups(void *context, int worker)
{
    struct ascent *ascent = context;
    struct climber *climber = &ascent->climbers[worker];
    int pairs = ascent->flows->group_count / 2;
    climber->value = 0;
    climber->work = 0;
    for (int group = pairs * worker / ascent->active_workers * 2;
         group < pairs * (worker + 1) / ascent->active_workers * 2; group++)
        weigh_group(ascent, climber, group);
}

static void move_nodes(void *context, int worker)
{
    struct ascent *ascent = context;
    const struct flows *flows = ascent->flows;
    int nodes = flows->node_count - 2; /* Where routes begin and end, potentials stay zero. */
    for (int node = nodes * worker / ascent->active_workers;
         node < nodes * (worker + 1) / ascent->active_workers; node++) {
        float *gradient = flows_row(flows, ascent->climbers[0].gradient, node);
        for (int w = 1; w < ascent->active_workers; w++) {
            float *part = flows_row(flows, ascent->climbers[w].gradient, node);
            flows->loops->add_scaled(gradient, part, 1, flows->width);
            memset(part, 0, flows->width * sizeof *part);
        }
        flows->loops->ascend(flows_node(flows, node), gradient,
                             flows_row(flows, ascent->history, 2 * node), ascent->step,
                             flows->width);
        if (flows->owner[node] < flows->size)
            flows_node(flows, node)[flows->owner[node]] = 0;
    }
}

/* Smoothing costs the bound a part of the gap, and that part shrinks as the steps go on. The spread
 * never rises: after a bad step, longer steps would make the next ones worse. */
static void cool(struct ascent *ascent, double ceiling)
{
    double gap = ceiling < INFINITY ? ceiling - ascent->value : 0.1 * fabs(ascent->value) + 1;
    double spread = fmin(fmax(gap / ascent->flows->size, LEAST_SPREAD), MOST_SPREAD);
    if (ascent->steps <= 2)
        ascent->spread = spread;
    else if (spread < ascent->spread)
        ascent->spread += (spread - ascent->spread) / RENEW_EVERY;
    double heat = ascent->spread / (1 + (double)ascent->steps / HALVING_STEPS);
    double length = STEP_LENGTH * heat * fmin(1, (double)ascent->steps / WARMING_STEPS);
    ascent->temperature = (float)(TEMPERATURE * heat);
    ascent->softness = (float)(SOFTNESS * heat);
    ascent->step = (struct ascent_step){(float)length, MOMENTUM, MEMORY, LEAST_GRADIENT};
}

void mlo_ascent_step(struct ascent *ascent, double ceiling)
{
    struct flows *flows = ascent->flows;
    size_t cells = (size_t)flows->size * flows->width;
    ascent->steps++;
    cool(ascent, ceiling);
    ascent->active_workers = (int)MIN(ascent->workers, 1 + ascent->step_work / WORK_FOR_A_THREAD);
    memset(ascent->before, 0, cells * sizeof(float));
    memset(ascent->next, 0, (cells + flows->width) * sizeof(float));
    mlo_order_spread(&ascent->order, flows, false);
    mlo_run_parallel(ascent->run, ascent->active_workers, weigh_groups, ascent);
    ascent->value = mlo_order_constant(&ascent->order, flows);
    ascent->step_work = (int64_t)flows->node_count * (int64_t)flows->width / 2;
    for (int w = 0; w < ascent->active_workers; w++) {
        ascent->value += ascent->climbers[w].value;
        ascent->step_work += ascent->climbers[w].work;
    }
    mlo_run_parallel(ascent->run, ascent->active_workers, move_nodes, ascent);
    mlo_order_ascend(&ascent->order, flows, ascent->before, ascent->next, ascent->step);
    int64_t work = ascent->step_work + 3 * (int64_t)cells + 8 * ascent->order.count + 500;
    if (ascent->steps % RENEW_EVERY == 0) {
        mlo_order_renew(&ascent->order, flows);
        work += 2 * (int64_t)flows->size * flows->size * flows->size;
    }
    shared_add(&ascent->run->work, work);
}
