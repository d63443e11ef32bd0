#include "bound/floor.h"

#include "bound/order.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { POLL_WORK = 100000 }; /* A tenth of a millisecond. */

/* The exits in strips across the first axis, so that a search for the nearest can end early. */
struct strips {
    int count;
    double low, per_unit;
    int *first, *exits;
};

struct scan {
    const struct model *model;
    struct run *run;
    const struct slice *slice;
    int64_t work;
    double *ways_in; /* By entry: no move there is cheaper. */
};

static bool out_of_time(struct scan *scan, int64_t work)
{
    scan->work += work;
    if (scan->work < POLL_WORK)
        return false;
    work = scan->work;
    scan->work = 0;
    return mlo_run_checkpoint(scan->run, work) || mlo_slice_used(scan->run, scan->slice) >= 1;
}

static void scan_table(struct scan *scan)
{
    const struct model *model = scan->model;
    size_t entries = (size_t)model->entry_count;
    double *ways_in = scan->ways_in;
    memcpy(ways_in, model->moves, entries * sizeof(double));
    for (int exit = 1; exit < model->exit_count; exit++) {
        const double *row = model->moves + (size_t)exit * entries;
        for (size_t e = 0; e < entries; e++)
            ways_in[e] = MIN(ways_in[e], row[e]);
        if (out_of_time(scan, model->entry_count)) {
            memset(ways_in, 0, entries * sizeof(double));
            return;
        }
    }
}

static double across(const struct model *model, int point)
{
    return model->coordinates[(size_t)point * (size_t)model->dimensions];
}

static int strip_of(const struct strips *strips, double x)
{
    return (int)fmax(fmin((x - strips->low) * strips->per_unit, strips->count - 1), 0);
}

static void cut_strips(struct strips *strips, const struct model *model)
{
    double high = -INFINITY;
    strips->low = INFINITY;
    for (int exit = 0; exit < model->exit_count; exit++) {
        strips->low = MIN(strips->low, across(model, model->exit_point[exit]));
        high = MAX(high, across(model, model->exit_point[exit]));
    }
    strips->per_unit = strips->count / (high - strips->low);
    for (int exit = 0; exit < model->exit_count; exit++)
        strips->first[strip_of(strips, across(model, model->exit_point[exit])) + 2]++;
    for (int s = 0; s < strips->count; s++)
        strips->first[s + 2] += strips->first[s + 1];
    for (int exit = 0; exit < model->exit_count; exit++) {
        int s = strip_of(strips, across(model, model->exit_point[exit]));
        strips->exits[strips->first[s + 1]++] = exit;
    }
}

/* Looks at strips on one side until a whole one is further across than the nearest exit is away.
 * Returns the work. */
static int64_t search_side(const struct model *model, const struct strips *strips, int entry,
                           int side, double *nearest)
{
    const double here[2] = {across(model, model->entry_point[entry]), 0};
    int home = strip_of(strips, here[0]);
    int64_t work = 0;
    bool in_reach = true;
    for (int s = side > 0 ? home : home - 1; s >= 0 && s < strips->count && in_reach; s += side) {
        for (int i = strips->first[s]; i < strips->first[s + 1]; i++) {
            int exit = strips->exits[i];
            if (model->exit_owner[exit] != model->entry_owner[entry])
                *nearest = fmin(*nearest, model_move(model, exit, entry));
        }
        work += 2 + 10 * (strips->first[s + 1] - strips->first[s]);
        if (s != home && strips->first[s] < strips->first[s + 1]) {
            int exit = strips->exits[strips->first[s]];
            const double there[2] = {across(model, model->exit_point[exit]), 0};
            in_reach = mlo_distance(model->metric, 2, here, there) < *nearest;
        }
    }
    return work;
}

static void scan_coordinates(struct scan *scan, struct arena *arena)
{
    const struct model *model = scan->model;
    struct strips strips = {.count = model->exit_count / 8 + 1};
    strips.first = mlo_take(arena, (size_t)strips.count + 2, sizeof(int));
    strips.exits = mlo_take_raw(arena, (size_t)model->exit_count, sizeof(int));
    if (arena->failed)
        return;
    cut_strips(&strips, model);
    int64_t work = 20 * (int64_t)model->exit_count;
    for (int entry = 0; entry < model->entry_count && !out_of_time(scan, work); entry++) {
        scan->ways_in[entry] = INFINITY;
        work = search_side(model, &strips, entry, 1, &scan->ways_in[entry]);
        work += search_side(model, &strips, entry, -1, &scan->ways_in[entry]);
    }
}

static double add_up(const struct model *model, const double *ways_in)
{
    double start = INFINITY;
    double finish = INFINITY;
    for (int s = 0; s < model->start_count; s++) {
        start = MIN(start, model->start_cost[s]);
        for (int exit = 0; exit < model->exit_count && (s == 0 || model->finish_stride); exit++)
            if (model->exit_owner[exit] >= 0 || model->size == 0)
                finish = MIN(finish, model_finish(model, s, exit));
    }
    double sum = start + finish;
    for (int j = 0; j < model->size; j++) {
        double least = INFINITY;
        for (int job = model->first_job[j]; job < model->first_job[j + 1]; job++)
            least = MIN(least, ways_in[model->jobs[job].entry] + model->jobs[job].cost);
        sum += least;
    }
    return sum * (1 - 2 * (model->size + 2) * DBL_EPSILON);
}

megalo_error mlo_floor_raise(const struct model *model, struct run *run, struct incumbent *best,
                             const struct slice *slice)
{
    bool possible = true;
    if (model->has_rules && best->cost == INFINITY &&
        mlo_order_derive(model, run, NULL, NULL, &possible))
        return MEGALO_ERROR_MEMORY;
    if (!possible) {
        mlo_incumbent_raise(best, INFINITY);
        return MEGALO_OK;
    }
    struct arena arena = arena_on(run->memory);
    struct scan scan = {.model = model, .run = run, .slice = slice};
    scan.ways_in = mlo_take(&arena, (size_t)model->entry_count, sizeof(double));
    if (scan.ways_in && model->moves)
        scan_table(&scan);
    else if (scan.ways_in && model->coordinates && metric_longest(model->metric) == 0)
        scan_coordinates(&scan, &arena);
    bool failed = !scan.ways_in || arena.failed;
    if (!failed)
        mlo_incumbent_raise(best, add_up(model, scan.ways_in));
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}
