#include "search/search_tables.h"

#include "search/curves.h"
#include "search/list_costs.h"

/* Past this many cells, working a distance out is quicker than fetching it. */
#define CACHED_CELLS 3e6
/* The same for running sums, whose tries leap about the table and do little else. */
#define SCANNED_CELLS 1e5
/* Floors are tabled while they take at most 32 MB. */
#define FLOOR_CELLS 8e6
/* How much dearer than any step seen so far one with a surcharge is assumed to get. */
#define UNSEEN_STEP 1000
/* Leaves room to add up a penalty for every step. */
#define LARGEST_PENALTY 1e300
/* If so many moves all cost nothing, the others cannot matter much. */
enum { MOVES_SAMPLED = 200 };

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
static double dearest_move(const struct search_tables *tables)
{
    const struct model *model = tables->model;
    if (model->coordinates) {
        double reach = MAX(farthest(model, model->entry_point, model->entry_count),
                           farthest(model, model->exit_point, model->exit_count));
        return metric_longest(model->metric) > 0 ? metric_longest(model->metric) : 6 * reach + 1;
    }
    double largest = 0;
    for (int x = 0; model->moves && x < model->exit_count; x++) {
        largest = finite_max(largest, model->moves + (size_t)x * tables->stride, tables->stride);
        if (mlo_run_poll(tables->run, 0, model->entry_count))
            break;
    }
    return largest;
}

/* The dearest step seen so far is all that is known of surcharges. */
static void set_penalty(struct search_tables *tables, double dearest_step)
{
    const struct model *model = tables->model;
    double largest = dearest_move(tables);
    if (model->has_surcharges || !(model->moves || model->coordinates))
        largest = MAX(largest, UNSEEN_STEP * dearest_step);
    for (int job = 0; job < model->job_count; job++)
        largest = finite_max(largest, &model->jobs[job].cost, 1);
    size_t finishes = model->finish_stride * (size_t)(model->start_count - 1);
    largest = finite_max(largest, model->finish, finishes + (size_t)model->exit_count);
    largest = finite_max(largest, model->start_cost, (size_t)model->start_count);
    tables->penalty = largest > 0 ? MIN(4 * (model->size + 2.0) * largest, LARGEST_PENALTY) : 1;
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

static void set_job_costs(struct search_tables *tables)
{
    const struct model *model = tables->model;
    for (int job = 0; job < model->job_count; job++)
        tables->job_costs[job] = model->jobs[job].cost;
    for (int start = 0; start < model->start_count; start++)
        tables->job_costs[model->job_count + start] = model->start_cost[start];
    for (int j = 0; j < model->size; j++)
        level(tables->job_costs + model->first_job[j],
              model->first_job[j + 1] - model->first_job[j], tables->penalty);
    level(tables->job_costs + model->job_count, model->start_count, tables->penalty);
    for (int job = 0; tables->job_stand_ins && job < model->job_count; job++)
        tables->job_costs[job] += tables->job_stand_ins[job];
}

static void widen(struct xy_box *box, const struct xy *positions, int first, int end)
{
    for (int i = first; i < end; i++) {
        box->low = (struct xy){MIN(box->low.x, positions[i].x), MIN(box->low.y, positions[i].y)};
        box->high = (struct xy){MAX(box->high.x, positions[i].x), MAX(box->high.y, positions[i].y)};
    }
}

static struct xy *xy_of(struct search_tables *tables, const int *points, int count)
{
    struct xy *positions = mlo_take_raw(&tables->arena, (size_t)count, sizeof *positions);
    for (int i = 0; positions && i < count; i++) {
        const double *place = place_of(tables->model, points[i]);
        positions[i] = (struct xy){place[0], place[1]};
    }
    return positions;
}

static void set_xy(struct search_tables *tables)
{
    const struct model *model = tables->model;
    tables->rounded = model->metric == MEGALO_METRIC_EUCLIDEAN_ROUNDED;
    tables->entry_xy = xy_of(tables, model->entry_point, model->entry_count);
    tables->exit_xy = xy_of(tables, model->exit_point, model->exit_count);
    tables->boxes = mlo_take_raw(&tables->arena, (size_t)model->size, sizeof(struct xy_box));
    for (int j = 0; !tables->arena.failed && j < model->size; j++) {
        struct xy_box *box = &tables->boxes[j];
        box->low = box->high = tables->entry_xy[model->first_entry[j]];
        widen(box, tables->entry_xy, model->first_entry[j], model->first_entry[j + 1]);
        widen(box, tables->exit_xy, model->first_exit[j], model->first_exit[j + 1]);
    }
}

static bool is_planar(const struct search_tables *tables)
{
    const struct model *model = tables->model;
    if (!model->coordinates || model->dimensions != 2)
        return false;
    /* Rounding goes through a 64-bit integer. */
    return model->metric == MEGALO_METRIC_EUCLIDEAN ||
           (model->metric == MEGALO_METRIC_EUCLIDEAN_ROUNDED && dearest_move(tables) < 1e18);
}

static void set_floors(struct search_tables *tables)
{
    const struct model *model = tables->model;
    size_t exits = (size_t)model->exit_count;
    tables->into = mlo_take_raw(&tables->arena, (size_t)model->size * exits, sizeof(float));
    tables->out_of =
        mlo_take_raw(&tables->arena, (size_t)model->size * tables->stride, sizeof(float));
    for (int x = 0; !tables->arena.failed && x < model->exit_count; x++) {
        const double *row = tables->table + (size_t)x * tables->stride;
        for (int j = 0; j < model->size; j++) {
            double least = tables->penalty;
            for (int e = model->first_entry[j]; e < model->first_entry[j + 1]; e++)
                least = MIN(least, row[e]);
            tables->into[(size_t)j * exits + (size_t)x] = narrow(least);
        }
        int owner = model->exit_owner[x];
        for (int e = 0; owner >= 0 && e < model->entry_count; e++) {
            float *least = &tables->out_of[(size_t)owner * tables->stride + (size_t)e];
            float cost = narrow(MIN(row[e], tables->penalty));
            *least = x == model->first_exit[owner] ? cost : MIN(*least, cost);
        }
        if (mlo_run_poll(tables->run, 0, 3 * (int64_t)model->entry_count))
            return;
    }
}

static void invert_rules(struct search_tables *tables, const struct rows *rules,
                         struct closings *closes)
{
    const struct model *model = tables->model;
    int count = rules->first[model->entry_count];
    closes->first = mlo_take(&tables->arena, (size_t)model->size + 2, sizeof(int));
    closes->items = mlo_take_raw(&tables->arena, (size_t)count, sizeof(struct closing));
    if (tables->arena.failed)
        return;
    for (int r = 0; r < count; r++)
        closes->first[rules->items[r] + 2]++;
    for (int j = 0; j < model->size; j++)
        closes->first[j + 2] += closes->first[j + 1];
    for (int e = 0; e < model->entry_count; e++) {
        for (int r = rules->first[e]; r < rules->first[e + 1]; r++)
            closes->items[closes->first[rules->items[r] + 1]++] =
                (struct closing){e, model->entry_owner[e]};
        if (e % 4096 == 0 && mlo_run_poll(tables->run, 0, 20000))
            return;
    }
}

bool mlo_may_follow(const struct model *model, int a, int b)
{
    if (a == model->size)
        return b < model->size && model->predecessors.first[b] == model->predecessors.first[b + 1];
    if (b == model->size)
        return model->successors.first[a] == model->successors.first[a + 1];
    if (a == b || !model->ancestors)
        return a != b;
    const uint64_t *later = model->descendants + (size_t)a * (size_t)model->words;
    const uint64_t *earlier = model->ancestors + (size_t)b * (size_t)model->words;
    if (bits_has(later, b))
        return !bits_meet(later, earlier, model->words);
    return !bits_has(model->ancestors + (size_t)a * (size_t)model->words, b);
}

/* The job from the exit of another back to its entry, if there is one. Running sums that are exact
 * know nothing of jobs, so there it must cost the same. */
static int turned_job(const struct search_tables *tables, int job)
{
    const struct model *model = tables->model;
    int j = model_job_owner(model, job);
    int entry_point = model->entry_point[model->jobs[job].entry];
    int exit_point = model->exit_point[model->jobs[job].exit];
    int e = model->first_entry[j];
    while (e < model->first_entry[j + 1] && model->entry_point[e] != exit_point)
        e++;
    if (e == model->first_entry[j + 1])
        return job;
    for (int back = model->entry_first_job[e]; back < model->entry_first_job[e + 1]; back++)
        if (model->exit_point[model->jobs[back].exit] == entry_point &&
            (tables->pricing == PRICE_LOADS ? tables->job_costs[back] == tables->job_costs[job]
                                            : tables->job_costs[back] < tables->penalty))
            return back;
    return job;
}

/* Fixed costs can choose the jobs of a reversed segment again cheaply, but true prices cannot. */
static void set_turned(struct search_tables *tables)
{
    const struct model *model = tables->model;
    tables->turned = mlo_take(&tables->arena, (size_t)model->job_count, sizeof(int));
    for (int job = 0; tables->turned && job < model->job_count; job++) {
        tables->turned[job] = turned_job(tables, job);
        if (job % 1024 == 0 && mlo_run_poll(tables->run, 0, 20000))
            return;
    }
}

/* A callback is taken to be quick, and an amount in a row to take half a nanosecond. */
static int64_t price_work(const struct search_tables *tables)
{
    const struct model *model = tables->model;
    int tabled = model->has_job_terms + model->has_move_terms;
    return tables->pricing == PRICE_DENSE_TERMS ? 60 + model->size : 60 + 20 * tabled;
}

/* Without a table, one move from each of some exits must tell. */
static bool has_moves(const struct search_tables *tables)
{
    const struct model *model = tables->model;
    for (size_t i = 0; tables->table && i < (size_t)model->exit_count * tables->stride; i++)
        if (tables->table[i] > 0 && tables->table[i] < INFINITY)
            return true;
    for (int j = 1; !tables->table && j < model->size; j += 1 + model->size / MOVES_SAMPLED)
        if (search_move(tables, model->first_exit[j - 1], model->first_entry[j]) > 0)
            return true;
    return false;
}

static void add_list_costs(struct search_tables *tables)
{
    tables->price_work = price_work(tables);

    if (tables->model->has_load_curves)
        mlo_curves_build(tables);
    tables->has_moves = has_moves(tables);
    if (tables->has_choice && !tables->model->has_rules && tables->pricing != PRICE_SPARSE_TERMS)
        set_turned(tables);
}

megalo_error mlo_search_tables_build(struct search_tables *tables, const struct model *model,
                                     struct run *run, const struct first_route *first,
                                     enum pricing_kind pricing)
{
    bool shareable = model->thread_safe || (model->moves && !model->calls_user);
    *tables = (struct search_tables){
        .arena = arena_on(run->memory),
        .model = model,
        .run = run,
        .size = model->size,
        .head = model->size,
        .tail = model->size + 1,
        .workers = shareable ? run->workers : 1,
        .has_choice = model->job_count > model->size,
        .has_moves = true,
        .pricing = pricing,

        .has_pairs = model->predecessors.first[model->size] > 0,
        .stride = (size_t)model->entry_count,
    };
    tables->job_costs = mlo_take_raw(
        &tables->arena, (size_t)model->job_count + (size_t)model->start_count, sizeof(double));
    if (tables->arena.failed)
        return MEGALO_ERROR_MEMORY;
    set_penalty(tables, first->dearest);
    double cells = (double)model->entry_count * model->exit_count;
    if (is_planar(tables) &&
        (!model->moves || cells > (pricing == PRICE_LOADS ? SCANNED_CELLS : CACHED_CELLS)))
        set_xy(tables);
    else
        tables->table = model->moves;
    if (tables->arena.failed || (pricing != PRICE_FIXED && mlo_find_scale(tables, &first->route)))
        return MEGALO_ERROR_MEMORY;
    set_job_costs(tables);
    if (pricing != PRICE_FIXED)
        add_list_costs(tables);
    if (tables->table &&
        (double)model->size * (model->entry_count + model->exit_count) <= FLOOR_CELLS)
        set_floors(tables);
    if (model->has_rules) {
        invert_rules(tables, &model->closed_once_done, &tables->once_done);
        invert_rules(tables, &model->closed_while_remains, &tables->while_remains);
    }
    return tables->arena.failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}
