#include "search/terrain.h"

/* Past this many cells, working a distance out is quicker than fetching it. */
#define CACHED_CELLS 3e6
#define FLOOR_CELLS 8e6
/* Leaves room to add up a penalty for every step. */
#define LARGEST_PENALTY 1e300

static const double *place_of(const struct model *model, int point)
{
    return model->coordinates + (size_t)point * (size_t)model->dimensions;
}

static double finite_max(double largest, const double *costs, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        double cost = costs[i] < INFINITY ? costs[i] : 0;
        largest = MAX(largest, cost);
    }
    return largest;
}

static double farthest(const struct model *model, const int *points, int count)
{
    const double *origin = place_of(model, model->entry_point[0]);
    double largest = 0;
    for (int i = 0; i < count; i++) {
        const double *place = place_of(model, points[i]);
        for (int d = 0; d < model->dimensions; d++)
            largest = MAX(largest, fabs(place[d] - origin[d]));
    }
    return largest;
}

/* Zero where only a callback knows. */
static double dearest_move(const struct terrain *terrain)
{
    const struct model *model = terrain->model;
    if (model->coordinates) {
        double reach = MAX(farthest(model, model->entry_point, model->entry_count),
                           farthest(model, model->exit_point, model->exit_count));
        return metric_longest(model->metric) > 0 ? metric_longest(model->metric) : 6 * reach + 1;
    }
    double largest = 0;
    for (int x = 0; model->moves && x < model->exit_count; x++) {
        largest = finite_max(largest, model->moves + (size_t)x * terrain->stride, terrain->stride);
        if (mlo_run_poll(terrain->run, 0, model->entry_count))
            break;
    }
    return largest;
}

static void set_penalty(struct terrain *terrain, double dearest_step)
{
    const struct model *model = terrain->model;
    double largest = dearest_move(terrain);
    if (model->has_surcharges || !(model->moves || model->coordinates))
        largest = MAX(largest, 1000 * dearest_step);
    for (int job = 0; job < model->job_count; job++)
        largest = finite_max(largest, &model->jobs[job].cost, 1);
    size_t finishes = model->finish_stride * (size_t)(model->start_count - 1);
    largest = finite_max(largest, model->finish, finishes + (size_t)model->exit_count);
    largest = finite_max(largest, model->start_cost, (size_t)model->start_count);
    terrain->penalty = largest > 0 ? MIN(4 * (model->size + 2.0) * largest, LARGEST_PENALTY) : 1;
}

/* Turns costs into what they exceed the least of them by. */
static void level(double *costs, int count, double penalty)
{
    double least = INFINITY;
    for (int i = 0; i < count; i++)
        least = MIN(least, costs[i]);
    for (int i = 0; i < count; i++)
        costs[i] = costs[i] < INFINITY ? MIN(costs[i] - least, penalty / 2) : penalty;
}

static void set_tolls(struct terrain *terrain)
{
    const struct model *model = terrain->model;
    for (int job = 0; job < model->job_count; job++)
        terrain->tolls[job] = model->jobs[job].cost;
    for (int start = 0; start < model->start_count; start++)
        terrain->tolls[model->job_count + start] = model->start_cost[start];
    for (int j = 0; j < model->size; j++)
        level(terrain->tolls + model->first_job[j], model->first_job[j + 1] - model->first_job[j],
              terrain->penalty);
    level(terrain->tolls + model->job_count, model->start_count, terrain->penalty);
}

static void widen(struct box *box, const struct spot *spots, int first, int end)
{
    for (int i = first; i < end; i++) {
        box->low = (struct spot){MIN(box->low.x, spots[i].x), MIN(box->low.y, spots[i].y)};
        box->high = (struct spot){MAX(box->high.x, spots[i].x), MAX(box->high.y, spots[i].y)};
    }
}

static struct spot *spots_of(struct terrain *terrain, const int *points, int count)
{
    struct spot *spots = mlo_take_raw(&terrain->arena, (size_t)count, sizeof *spots);
    for (int i = 0; spots && i < count; i++) {
        const double *place = place_of(terrain->model, points[i]);
        spots[i] = (struct spot){place[0], place[1]};
    }
    return spots;
}

static void set_spots(struct terrain *terrain)
{
    const struct model *model = terrain->model;
    terrain->rounded = model->metric == MEGALO_METRIC_EUCLIDEAN_ROUNDED;
    terrain->entry_spots = spots_of(terrain, model->entry_point, model->entry_count);
    terrain->exit_spots = spots_of(terrain, model->exit_point, model->exit_count);
    terrain->boxes = mlo_take_raw(&terrain->arena, (size_t)model->size, sizeof(struct box));
    for (int j = 0; !terrain->arena.failed && j < model->size; j++) {
        struct box *box = &terrain->boxes[j];
        box->low = box->high = terrain->entry_spots[model->first_entry[j]];
        widen(box, terrain->entry_spots, model->first_entry[j], model->first_entry[j + 1]);
        widen(box, terrain->exit_spots, model->first_exit[j], model->first_exit[j + 1]);
    }
}

static bool is_planar(const struct terrain *terrain)
{
    const struct model *model = terrain->model;
    if (!model->coordinates || model->dimensions != 2)
        return false;
    /* Rounding goes through a 64-bit integer. */
    return model->metric == MEGALO_METRIC_EUCLIDEAN ||
           (model->metric == MEGALO_METRIC_EUCLIDEAN_ROUNDED && dearest_move(terrain) < 1e18);
}

static void set_floors(struct terrain *terrain)
{
    const struct model *model = terrain->model;
    size_t exits = (size_t)model->exit_count;
    terrain->into = mlo_take_raw(&terrain->arena, (size_t)model->size * exits, sizeof(float));
    terrain->out_of =
        mlo_take_raw(&terrain->arena, (size_t)model->size * terrain->stride, sizeof(float));
    for (int x = 0; !terrain->arena.failed && x < model->exit_count; x++) {
        const double *row = terrain->table + (size_t)x * terrain->stride;
        for (int j = 0; j < model->size; j++) {
            double least = terrain->penalty;
            for (int e = model->first_entry[j]; e < model->first_entry[j + 1]; e++)
                least = MIN(least, row[e]);
            terrain->into[(size_t)j * exits + (size_t)x] = narrow(least);
        }
        int owner = model->exit_owner[x];
        for (int e = 0; owner >= 0 && e < model->entry_count; e++) {
            float *least = &terrain->out_of[(size_t)owner * terrain->stride + (size_t)e];
            float cost = narrow(MIN(row[e], terrain->penalty));
            *least = x == model->first_exit[owner] ? cost : MIN(*least, cost);
        }
        if (mlo_run_poll(terrain->run, 0, 3 * (int64_t)model->entry_count))
            return;
    }
}

static void invert_rules(struct terrain *terrain, const struct rows *rules, struct closures *closes)
{
    const struct model *model = terrain->model;
    int count = rules->first[model->entry_count];
    closes->first = mlo_take(&terrain->arena, (size_t)model->size + 2, sizeof(int));
    closes->items = mlo_take_raw(&terrain->arena, (size_t)count, sizeof(struct closure));
    if (terrain->arena.failed)
        return;
    for (int r = 0; r < count; r++)
        closes->first[rules->items[r] + 2]++;
    for (int j = 0; j < model->size; j++)
        closes->first[j + 2] += closes->first[j + 1];
    for (int e = 0; e < model->entry_count; e++) {
        for (int r = rules->first[e]; r < rules->first[e + 1]; r++)
            closes->items[closes->first[rules->items[r] + 1]++] =
                (struct closure){e, model->entry_owner[e]};
        if (e % 4096 == 0 && mlo_run_poll(terrain->run, 0, 20000))
            return;
    }
}

megalo_error mlo_terrain_build(struct terrain *terrain, const struct model *model, struct run *run,
                               double dearest_step)
{
    bool shareable = model->thread_safe || (model->moves && !model->depends_on_list);
    *terrain = (struct terrain){
        .arena = arena_on(run->memory),
        .model = model,
        .run = run,
        .size = model->size,
        .head = model->size,
        .tail = model->size + 1,
        .workers = shareable ? run->workers : 1,
        .has_choice = model->job_count > model->size,
        .has_pairs = model->predecessors.first[model->size] > 0,
        .stride = (size_t)model->entry_count,
    };
    terrain->tolls = mlo_take_raw(
        &terrain->arena, (size_t)model->job_count + (size_t)model->start_count, sizeof(double));
    if (terrain->arena.failed)
        return MEGALO_ERROR_MEMORY;
    set_penalty(terrain, dearest_step);
    set_tolls(terrain);

    double cells = (double)model->entry_count * model->exit_count;
    if (is_planar(terrain) && (!model->moves || cells > CACHED_CELLS))
        set_spots(terrain);
    else
        terrain->table = model->moves;
    if (terrain->table &&
        (double)model->size * (model->entry_count + model->exit_count) <= FLOOR_CELLS)
        set_floors(terrain);
    if (model->has_rules) {
        invert_rules(terrain, &model->closed_once_done, &terrain->once_done);
        invert_rules(terrain, &model->closed_while_remains, &terrain->while_remains);
    }
    return terrain->arena.failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}
