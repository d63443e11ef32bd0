#include "dp/needs.h"

#include "dp/layer.h"

/* The cost of going to the nearest open job each time; infinite at a dead end. */
static double greedy_cost(struct pricer *pricer)
{
    const struct model *model = pricer->model;
    mlo_pricer_fill_list(pricer);
    int exit = model_start_exit(model, 0);
    double cost = model->start_cost[0];
    for (int step = 0; step < model->size; step++) {
        double least = INFINITY;
        int chosen = -1;
        EACH_MEMBER (j, pricer->list, model->words) {
            int past = model_may_go_next(model, j, pricer->list) ? model->first_job[j + 1] : 0;
            for (int job = model->first_job[j]; job < past; job++) {
                double price = mlo_price_step(pricer, exit, job);
                if (price < least) {
                    least = price;
                    chosen = job;
                }
            }
        }
        if (chosen < 0 || mlo_run_poll(pricer->run, 0, 4 * (int64_t)(model->size - step)))
            return INFINITY;
        cost += least;
        exit = model->jobs[chosen].exit;
        pricer_remove(pricer, model_job_owner(model, chosen));
    }
    return cost + model_finish(model, 0, exit);
}

static double most_finite(const double *costs, size_t count)
{
    double most = 0;
    for (size_t i = 0; i < count; i++)
        most = costs[i] > most && costs[i] < INFINITY ? costs[i] : most;
    return most;
}

/* No route costs more, start aside. */
static double dearest_route(const struct model *model)
{
    if (!model->moves)
        return INFINITY;
    size_t entries = (size_t)model->entry_count, starts = (size_t)model->start_count;
    double cost =
        most_finite(model->finish, (starts - 1) * model->finish_stride + (size_t)model->exit_count);
    for (int j = 0; j <= model->size; j++) {
        int past = j < model->size ? model->first_exit[j + 1] : model->exit_count;
        cost += most_finite(model->moves + (size_t)model->first_exit[j] * entries,
                            (size_t)(past - model->first_exit[j]) * entries);
        double job_cost = 0;
        for (int job = model->first_job[j]; j < model->size && job < model->first_job[j + 1]; job++)
            job_cost = fmax(job_cost, most_finite(&model->jobs[job].cost, 1));
        cost += job_cost;
    }
    return cost;
}

/* Sums of integers are exact in a lane up to its limit, and stay at or above the limit beyond it.
 * Costs are not negative, so every value on the best route is at most any route's cost. */
static megalo_error choose_lane(const struct model *model, struct run *run, double known_cost,
                                enum lane *lane)
{
    struct arena arena = arena_on(run->memory);
    struct pricer pricer;
    mlo_pricer_init(&pricer, model, run, 0, &arena);
    if (arena.failed)
        return MEGALO_ERROR_MEMORY; /* Without callbacks it takes one block, so none is held. */
    double ceiling = known_cost < INFINITY ? known_cost : greedy_cost(&pricer);
    mlo_arena_release(&arena);
    if (ceiling >= lane_limit(LANE_U16))
        ceiling = fmin(ceiling, dearest_route(model));
    *lane = ceiling < lane_limit(LANE_U16)   ? LANE_U16
            : ceiling < lane_limit(LANE_F32) ? LANE_F32
                                             : LANE_F64;
    return MEGALO_OK;
}

static double operations_of(const struct layer_count *layer)
{
    return layer->lists < INFINITY ? layer->entries / layer->lists * layer->positions : INFINITY;
}

megalo_error mlo_choose_form(const struct model *model, struct run *run,
                             const struct incumbent *best, const struct profile *profile,
                             struct step_form *form)
{
    *form = (struct step_form){LANE_F64, !model->moves_vary};
    double cells = (double)model->entry_count * model->exit_count, operations = 0;
    for (int s = 0; s <= profile->size; s++)
        operations += operations_of(&profile->layers[s]);
    bool little_used = cells > 1e5 && (profile->complete ? operations < cells : !model->ancestors);
    if (little_used || cells > 1e10)
        form->has_matrix = false;

    if (form->has_matrix && model->integral && !model->depends_on_list && !run->wide_lanes)
        return choose_lane(model, run, best->cost, &form->lane);
    return MEGALO_OK;
}

double mlo_kept_bytes(const struct model *model, enum lane lane, double lists, double choices,
                      double positions)
{
    return positions * lane_bytes(lane) + 2 * (lists + choices) + 16.0 * model->size + 512;
}

static double kept_bytes_of(const struct model *model, const struct profile *profile,
                            enum lane lane, int s)
{
    const struct layer_count *layer = &profile->layers[s];
    return mlo_kept_bytes(model, lane, layer->lists, layer->choices, layer[-1].positions);
}

/* Keeping less than this would have the recursion repeated too often. */
static double least_kept(const struct model *model, const struct profile *profile, enum lane lane)
{
    double most = 0;
    for (int s = 1; s <= profile->size; s++)
        most = fmax(most, kept_bytes_of(model, profile, lane, s));
    return most / 16;
}

/* Fitted to timings; see the benchmark of the full recursion. */
static double work_of(const struct model *model, struct step_form form,
                      const struct layer_count *layer)
{
    double work = layer->lists * (30 + 12.0 * model->words) + 4 * layer->choices;
    if (!form.has_matrix)
        return work + operations_of(layer) * (model->moves_vary ? 22 : 3);
    return work + operations_of(layer) * lane_bytes(form.lane) * 0.008 +
           layer->positions * (model->depends_on_list ? 40 : 1);
}

struct full_size mlo_size_of(const struct model *model, const struct run *run,
                             const struct ranks *ranks, const struct profile *profile,
                             struct step_form form)
{
    struct full_size size = {.complete = profile->complete, .positions = model->start_count};
    double lists[2] = {0, 0}, positions[2] = {0, 0}; /* The largest even and odd layers. */
    for (int s = 0; s <= profile->size; s++) {
        const struct layer_count *layer = &profile->layers[s];
        size.lists += s > 0 ? layer->lists : 0;
        size.positions += layer->positions;
        size.work += work_of(model, form, layer) * (model->finish_stride ? model->start_count : 1);
        lists[s % 2] = fmax(lists[s % 2], layer->lists);
        positions[s % 2] = fmax(positions[s % 2], layer->positions);
    }
    double tally_bytes = 8.0 * (double)tally_size(model);
    double layers = (positions[0] + positions[1]) * lane_bytes(form.lane) +
                    (lists[0] + lists[1]) * 8 * (double)list_words(model) +
                    fmax(lists[0], lists[1]) / CHUNK_LISTS * tally_bytes +
                    least_kept(model, profile, form.lane);
    int workers = model->thread_safe ? run->workers : 1;
    size.bytes = layers * rank_share(ranks) + mlo_ranks_bytes(ranks) +
                 tally_bytes * (2 * ranks->count + 8 * workers + 8) +
                 mlo_stepper_bytes(model, form) + workers * mlo_workspace_bytes(model, form) +
                 (double)shared_get(&run->memory->used) + 16384;
    if (model->size > FULL_SIZE_LIMIT)
        size.bytes = size.work = INFINITY;
    return size;
}

struct keeping mlo_choose_keeping(const struct model *model, const struct ranks *ranks,
                                  const struct profile *profile, struct step_form form,
                                  double spare)
{
    double least = least_kept(model, profile, form.lane), total = 0;
    for (int s = 1; s <= profile->size; s++)
        total += kept_bytes_of(model, profile, form.lane, s);
    /* Below a few steps of a wide problem little is left to solve again, and fresh memory is dear.
     * A long thin one would be solved again nearly whole. */
    bool wide = profile->complete && total < 16 * 12 * least;
    double wanted = wide ? 4e6 : profile->complete ? 1e9 : 2e8;
    struct keeping keeping = {1, least + fmin(wanted, spare * ranks->count / 4)};
    if (!profile->complete)
        return keeping;
    double kept = 0;
    for (keeping.first = profile->size + 1; keeping.first > 1; keeping.first--) {
        kept += kept_bytes_of(model, profile, form.lane, keeping.first - 1);
        if (kept > keeping.bytes)
            break;
    }
    return keeping;
}
