#include "bound/network.h"

#include "base/sort.h"
#include "bound/order.h"
#include "kernel/kernel.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    /* The tables of a bound then take nearly a gigabyte. */
    MOST_EXITS = 6000,
    /* The first period of a bound then takes over five seconds. */
    MOST_MEGALOPOLISES = 1500
};

enum { STRIP_LANES = STRIP_BYTES / sizeof(double) };

bool mlo_network_fits(const struct model *model)
{
    return model->size <= MOST_MEGALOPOLISES && model->exit_count <= MOST_EXITS &&
           (double)model->exit_count * model->job_count <= 4.0 * MOST_EXITS * MOST_EXITS;
}

/* Fills `least` with each megalopolis's cheapest job, and `dearest` with the most that its job can
 * cost in a route within the ceiling. */
static void limit_jobs(const struct model *model, double ceiling, double *least, double *dearest)
{
    double floor = INFINITY;
    for (int start = 0; start < model->start_count; start++)
        floor = MIN(floor, model->start_cost[start]);
    for (int j = 0; j < model->size; j++) {
        least[j] = INFINITY;
        for (int job = model->first_job[j]; job < model->first_job[j + 1]; job++)
            least[j] = MIN(least[j], model->jobs[job].cost);
        floor += least[j];
    }
    for (int j = 0; j < model->size; j++)
        dearest[j] = fmin(least[j] + (ceiling * (1 + 1e-9) - floor), DBL_MAX);
}

static void index_exits(struct network *network, const double *dearest)
{
    const struct model *model = network->model;
    for (int j = 0; j <= model->size; j++)
        network->first_exit[j] = model->first_exit[j];
    network->first_exit[model->size + 1] = network->exits;
    for (int x = 0; x < network->exits; x++)
        network->owner[x] = x < network->first_start ? model->exit_owner[x] : model->size;

    int *first = network->jobs.first;
    for (int job = 0; job < model->job_count; job++)
        if (model->jobs[job].cost <= dearest[model_job_owner(model, job)])
            first[model->jobs[job].exit + 2]++;
    for (int x = 0; x < network->exits; x++)
        first[x + 2] += first[x + 1];
    for (int job = 0; job < model->job_count; job++)
        if (model->jobs[job].cost <= dearest[model_job_owner(model, job)])
            network->jobs.items[first[model->jobs[job].exit + 1]++] = job;
}

/* Adds to `known` what the rules of every job at the exit imply, given the closure that way. */
static void add_ruled(const struct network *network, int exit, const struct rows *rules,
                      uint64_t *closure, uint64_t *known)
{
    uint64_t common[MOST_MEGALOPOLISES / 64 + 1];
    uint64_t implied[COUNT_OF(common)];
    bits_fill(common, network->words, network->size);
    for (int i = network->jobs.first[exit]; i < network->jobs.first[exit + 1]; i++) {
        int entry = network->model->jobs[network->jobs.items[i]].entry;
        memset(implied, 0, sizeof implied);
        for (int r = rules->first[entry]; r < rules->first[entry + 1]; r++) {
            bits_add(implied, rules->items[r]);
            bits_unite(implied, network_row(network, closure, rules->items[r]), network->words);
        }
        for (int w = 0; w < network->words; w++)
            common[w] &= implied[w];
    }
    if (network->jobs.first[exit] < network->jobs.first[exit + 1])
        bits_unite(known, common, network->words);
}

static void find_known(struct network *network)
{
    const struct model *model = network->model;
    for (int b = 0; b < network->size; b++)
        for (int a = 0; a < network->size; a++)
            if (bits_has(network_row(network, network->ancestors, b), a))
                bits_add(network_row(network, network->descendants, a), b);
    for (int x = 0; x < network->first_start; x++) {
        int j = network->owner[x];
        uint64_t *done = network_row(network, network->done, x);
        uint64_t *later = network_row(network, network->later, x);
        bits_unite(done, network_row(network, network->ancestors, j), network->words);
        bits_unite(later, network_row(network, network->descendants, j), network->words);
        add_ruled(network, x, &model->closed_while_remains, network->ancestors, done);
        add_ruled(network, x, &model->closed_once_done, network->descendants, later);
        bits_remove(later, j);
        bits_add(done, j);
    }
    for (int x = network->first_start; x < network->exits; x++)
        bits_fill(network_row(network, network->later, x), network->words, network->size);
}

static bool row_meets(const struct rows *rows, int row, const uint64_t *set)
{
    for (int r = rows->first[row]; r < rows->first[row + 1]; r++)
        if (bits_has(set, rows->items[r]))
            return true;
    return false;
}

double mlo_network_move(const struct network *network, int tail, int head, const uint64_t *done)
{
    const struct model *model = network->model;
    const uint64_t *later = network_row(network, network->later, tail);
    double best = INFINITY;
    for (int i = network->jobs.first[head]; i < network->jobs.first[head + 1]; i++) {
        const struct job *job = &model->jobs[network->jobs.items[i]];
        if (model->has_rules && (row_meets(&model->closed_once_done, job->entry, done) ||
                                 row_meets(&model->closed_while_remains, job->entry, later)))
            continue;
        double cost = model_move(model, tail, job->entry) + job->cost;
        best = MIN(best, cost);
    }
    if (tail >= network->first_start)
        best += model->start_cost[tail - network->first_start];
    return best;
}

bool mlo_network_closes(const struct network *network, int k, int exit)
{
    const struct rows *rules = &network->model->closed_once_done;
    for (int i = network->jobs.first[exit]; i < network->jobs.first[exit + 1]; i++) {
        int entry = network->model->jobs[network->jobs.items[i]].entry;
        for (int r = rules->first[entry]; r < rules->first[entry + 1]; r++)
            if (rules->items[r] == k)
                return true;
    }
    return false;
}

static double possible_cost(const struct network *network, int tail, int head)
{
    const uint64_t *done = network_row(network, network->done, tail);
    const uint64_t *later = network_row(network, network->later, tail);
    int j = network->owner[head];
    if (j == network->size)
        return bits_count(later, network->words) > 0
                   ? INFINITY
                   : model_finish(network->model, head - network->first_start, tail);
    if (bits_has(done, j) ||
        bits_meet(later, network_row(network, network->ancestors, j), network->words) ||
        bits_meet(done, network_row(network, network->later, head), network->words))
        return INFINITY;
    return mlo_network_move(network, tail, head, done);
}

static void fill_costs(struct network *network)
{
    for (int head = 0; head < network->exits; head++) {
        double *row = network->cost + (size_t)head * network->stride;
        for (int tail = 0; tail < (int)network->stride; tail++)
            row[tail] = tail < network->exits ? possible_cost(network, tail, head) : INFINITY;
        int jobs = network->jobs.first[head + 1] - network->jobs.first[head];
        if (mlo_run_checkpoint(network->run, (int64_t)network->exits * (8 + 4 * jobs)))
            return;
    }
}

/* The cheapest move from the megalopolis i to j. */
static double distance(const struct network *network, int i, int j)
{
    double best = INFINITY;
    for (int head = network->first_exit[j]; head < network->first_exit[j + 1]; head++)
        for (int tail = network->first_exit[i]; tail < network->first_exit[i + 1]; tail++)
            best = MIN(best, network_cost(network, tail, head));
    return best;
}

/* Sets `least`, and returns how much dearer the next few different ways in are. */
static double measure_ways_in(struct network *network, int j)
{
    double ways[4] = {INFINITY, INFINITY, INFINITY, INFINITY};
    for (int i = 0; i <= network->size; i++) {
        double way = distance(network, i, j);
        for (size_t k = 0; k < COUNT_OF(ways) && way != ways[k]; k++) {
            double larger = MAX(way, ways[k]);
            ways[k] = MIN(way, ways[k]);
            way = larger;
        }
    }
    network->least[j] = ways[0] < INFINITY ? ways[0] : 0;
    for (size_t k = COUNT_OF(ways) - 1; k > 0; k--)
        if (ways[k] < INFINITY)
            return ways[k] - ways[0];
    return 0;
}

/* A median, so that penalties and costs that every route pays play no part. */
static void find_scale(struct network *network, struct keyed *spreads)
{
    size_t count = 0;
    for (int j = 0; j <= network->size; j++) {
        int64_t exits = network->first_exit[j + 1] - network->first_exit[j];
        if (mlo_run_checkpoint(network->run, (exits + 4) * network->exits))
            return;
        double spread = measure_ways_in(network, j);
        if (spread > 0)
            spreads[count++] = (struct keyed){spread, j};
    }
    mlo_sort_keyed(spreads, count);
    network->scale = count > 0 ? spreads[(count - 1) / 2].key : 1;
    /* So that neither it nor its inverse overflows when it is multiplied. */
    network->scale = fmin(fmax(network->scale, 1e-290), 1e290);
}

/* Where precedence forbids the way there, the way back stands in. */
static void find_distances(struct network *network, int j)
{
    float *distances = network->distance + (size_t)j * (size_t)network->exits;
    for (int x = 0; x < network->exits; x++) {
        double there = INFINITY;
        double back = INFINITY;
        for (int q = network->first_exit[j]; q < network->first_exit[j + 1]; q++)
            there = MIN(there, network_cost(network, x, q));
        for (int q = network->first_exit[j]; q < network->first_exit[j + 1] && there == INFINITY;
             q++)
            back = MIN(back, network_cost(network, q, x));
        double way = there < INFINITY ? there - network->least_job[j]
                                      : back - network->least_job[network->owner[x]];
        if (x >= network->first_start && there < INFINITY)
            way -= network->model->start_cost[x - network->first_start];
        distances[x] = (float)fmax(fmin(way / network->scale, FAR_AWAY), 0);
    }
    int64_t exits = network->first_exit[j + 1] - network->first_exit[j];
    mlo_run_checkpoint(network->run, (2 * exits + 8) * network->exits);
}

megalo_error mlo_network_build(struct network *network, const struct model *model, struct run *run,
                               double ceiling)
{
    size_t size = (size_t)model->size + 1;
    size_t exits = (size_t)model->exit_count;
    size_t row = (size_t)model->words * sizeof(uint64_t);
    *network = (struct network){.arena = arena_on(run->memory),
                                .model = model,
                                .run = run,
                                .size = model->size,
                                .words = model->words,
                                .exits = model->exit_count,
                                .exit_words = bits_words(model->exit_count),
                                .first_start = model_start_exit(model, 0),
                                .stride = (exits + STRIP_LANES - 1) / STRIP_LANES * STRIP_LANES};
    struct arena *arena = &network->arena;
    network->owner = mlo_take(arena, exits, sizeof(int));
    network->first_exit = mlo_take(arena, size + 1, sizeof(int));
    network->jobs.first = mlo_take(arena, exits + 2, sizeof(int));
    network->jobs.items = mlo_take(arena, (size_t)model->job_count, sizeof(int));
    network->ancestors = mlo_take(arena, size, row);
    network->descendants = mlo_take(arena, size, row);
    network->done = mlo_take(arena, exits, row);
    network->later = mlo_take(arena, exits, row);
    network->cost = mlo_take_raw(arena, exits * network->stride, sizeof(double));
    network->least = mlo_take(arena, size, sizeof(double));
    network->least_job = mlo_take(arena, size, sizeof(double));
    network->distance = mlo_take_raw(arena, size * exits, sizeof(float));
    double *dearest = mlo_take(arena, size, sizeof(double));
    struct keyed *spreads = mlo_take(arena, size, sizeof(struct keyed));
    if (arena->failed)
        return MEGALO_ERROR_MEMORY;

    limit_jobs(model, ceiling, network->least_job, dearest);
    megalo_error error =
        mlo_order_derive(model, run, dearest, network->ancestors, &network->possible);
    if (error || !network->possible || run_stopped(run))
        return error;
    index_exits(network, dearest);
    find_known(network);
    fill_costs(network);
    find_scale(network, spreads);
    for (int j = 0; j < network->size && !run_stopped(run); j++)
        find_distances(network, j);
    return MEGALO_OK;
}
