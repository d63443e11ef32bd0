#include "dp/ceiling.h"

#include "dp/load_tables.h"
#include "model/pricer.h"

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

static double dearest_move(const struct model *model, int first_exit, int past_exit)
{
    size_t entries = (size_t)model->entry_count;
    double most = most_finite(model->moves + (size_t)first_exit * entries,
                              (size_t)(past_exit - first_exit) * entries);
    return most > 0 ? most * mlo_most_scale(model) : 0;
}

/* The dearest job of j, and the most that curves charge for entering it. */
static double dearest_visit(const struct model *model, int j)
{
    double cost = 0;
    for (int job = model->first_job[j]; job < model->first_job[j + 1]; job++)
        cost = fmax(cost, most_finite(&model->jobs[job].cost, 1));
    for (int l = 0; l < model->load_count; l++) {
        const struct curve *curves = model->loads[l].curves;
        double most = 0;
        for (int k = 0; curves && k < curves[j].count; k++)
            most = fmax(most, most_finite(&curves[j].knots[k].cost, 1));
        cost += most;
    }
    return cost;
}

/* No route costs more. */
static double dearest_route(const struct model *model)
{
    if (!model->moves)
        return INFINITY;
    size_t starts = (size_t)model->start_count;
    double cost = most_finite(model->finish,
                              (starts - 1) * model->finish_stride + (size_t)model->exit_count) +
                  most_finite(model->start_cost, starts) +
                  dearest_move(model, model_start_exit(model, 0), model->exit_count);
    for (int j = 0; j < model->size; j++)
        cost += dearest_move(model, model->first_exit[j], model->first_exit[j + 1]) +
                dearest_visit(model, j);
    return cost;
}

megalo_error mlo_find_ceiling(const struct model *model, struct run *run, double known_cost,
                              double *ceiling)
{
    struct arena arena = arena_on(run->memory);
    struct pricer pricer;
    mlo_pricer_init(&pricer, model, run, 0, &arena);
    bool failed = arena.failed;
    *ceiling = known_cost < INFINITY || failed ? known_cost : greedy_cost(&pricer);
    mlo_arena_release(&arena);
    if (*ceiling == INFINITY)
        *ceiling = dearest_route(model);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}
