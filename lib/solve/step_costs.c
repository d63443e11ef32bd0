#include "solve/step_costs.h"

#include "model/term_maker.h"

/* About a tenth of a second, which is less than any method takes on a problem of that size. */
#define MOST_STEPS 2e7

static bool has_few_steps(const struct model *model)
{
    return (double)model->exit_count * model->job_count <= MOST_STEPS &&
           (model->moves || !IS_SET(model->problem->move_cost));
}

/* The least that is above `level`, of the steps from these exits to these jobs. */
static double least_step(const struct model *model, int first_exit, int past_exit, int first_job,
                         int past_job, double level)
{
    double least = INFINITY;
    for (int x = first_exit; x < past_exit; x++)
        for (int job = first_job; job < past_job; job++) {
            int entry = model->jobs[job].entry;
            double step = model_move(model, x, entry) + model->jobs[job].cost;
            if (step > level && step < least && move_can_happen(model, x, entry))
                least = step;
        }
    (void)mlo_run_poll(model->run, 0,
                       3 * (int64_t)(past_exit - first_exit) * (past_job - first_job));
    return least;
}

static double least_finish(const struct model *model, int j, double level)
{
    double least = INFINITY;
    if (model->successors.first[j] < model->successors.first[j + 1])
        return least;
    for (int start = 0; start < (model->finish_stride ? model->start_count : 1); start++)
        for (int x = model->first_exit[j]; x < model->first_exit[j + 1]; x++)
            if (model_finish(model, start, x) > level)
                least = MIN(least, model_finish(model, start, x));
    return least;
}

/* A step or the finish, after j. */
static double least_way_out(const struct model *model, int j, double level)
{
    return fmin(least_finish(model, j, level),
                least_step(model, model->first_exit[j], model->first_exit[j + 1], 0,
                           model->job_count, level));
}

static double least_start(const struct model *model, double level)
{
    double least = INFINITY;
    for (int start = 0; start < model->start_count; start++)
        if (model->start_cost[start] > level)
            least = MIN(least, model->start_cost[start]);
    return least;
}

static double least_first_step(const struct model *model, double level)
{
    return least_step(model, model_start_exit(model, 0), model->exit_count, 0, model->job_count,
                      level);
}

double mlo_dearest_step_floor(const struct model *model)
{
    const double any = -1;
    double floor = least_start(model, any), finish = INFINITY;
    for (int j = 0; j < model->size; j++)
        finish = fmin(finish, least_finish(model, j, any));
    floor = fmax(floor, finish);
    if (!has_few_steps(model))
        return floor;
    floor = fmax(floor, least_first_step(model, any));
    for (int j = 0; j < model->size && !run_stopped(model->run); j++) {
        double way_in = least_step(model, 0, model->exit_count, model->first_job[j],
                                   model->first_job[j + 1], any);
        floor = fmax(floor, fmax(way_in, least_way_out(model, j, any)));
    }
    return floor;
}

double mlo_next_step_cost(const struct model *model, double level)
{
    if (model->has_surcharges || !has_few_steps(model))
        return level;
    double next = fmin(least_start(model, level), least_first_step(model, level));
    for (int j = 0; j < model->size && !run_stopped(model->run); j++)
        next = fmin(next, least_way_out(model, j, level));
    return run_stopped(model->run) ? level : next;
}
