/* The step where costs come from the pricer. Each callback is asked for one list at a time, in as
 * few batches as possible, and never about a choice that is already known to lead nowhere. */
#include "dp/step.h"

/* Gathers the jobs with a finite value behind them, and those values. */
static int gather_jobs(struct workspace *workspace, const uint64_t *list, double *behind)
{
    const struct model *model = workspace->stepper->model;
    int count = 0;
    EACH_MEMBER (j, list + LIST_NEXT * (size_t)model->words, model->words) {
        struct index_range exits = workspace->stepper->footprints[j].exits;
        const double *values = (const double *)workspace->reading[j];
        workspace->reading[j] += (size_t)exits.count * sizeof *values;
        for (int job = model->first_job[j]; job < model->first_job[j + 1]; job++) {
            workspace->jobs[count] = job;
            behind[count] = values[model->jobs[job].exit - exits.first];
            count += behind[count] < INFINITY;
        }
    }
    return count;
}

/* As mlo_step_weigh_declared(), with all jobs in one question. */
static int weigh_asking(struct workspace *workspace, const uint64_t *list, double *weights)
{
    const struct model *model = workspace->stepper->model;
    double *prices = workspace->job_prices, *behind = prices + model->job_count;
    int job_count = gather_jobs(workspace, list, behind), count = 0;
    mlo_price_jobs(&workspace->pricer, workspace->jobs, job_count, prices);
    for (int i = 0; i < job_count; i++) {
        int entry = model->jobs[workspace->jobs[i]].entry;
        double weight = prices[i] + behind[i];
        if (count > 0 && workspace->entries[count - 1] == entry) {
            weights[count - 1] = MIN(weights[count - 1], weight);
        } else {
            workspace->entries[count] = entry;
            weights[count++] = weight;
        }
    }
    return count;
}

void mlo_step_weigh_priced(struct workspace *workspace, const uint64_t *list,
                           struct product *product)
{
    double *weights = product->weights, *prices = workspace->job_prices;
    mlo_pricer_set_list(&workspace->pricer, list);
    int count = workspace->stepper->model->asks_job_surcharge
                    ? weigh_asking(workspace, list, weights)
                    : mlo_step_weigh_declared(workspace, list, weights);
    mlo_price_entries(&workspace->pricer, workspace->entries, count, prices);
    int open = 0;
    for (int k = 0; k < count; k++) {
        workspace->entries[open] = workspace->entries[k];
        product->rows[open] = workspace->stepper->rows[workspace->entries[k]];
        weights[open] = prices[k] + weights[k];
        open += weights[open] < INFINITY;
    }
    product->row_count = product->open[0] = open;
}

static double least_sum(const double *a, const double *b, int count)
{
    double least[4] = {INFINITY, INFINITY, INFINITY, INFINITY}; /* Four, to overlap the work. */
    int k = 0;
    for (; k + 4 <= count; k += 4)
        for (int i = 0; i < 4; i++)
            least[i] = MIN(least[i], a[k + i] + b[k + i]);
    for (; k < count; k++)
        least[0] = MIN(least[0], a[k] + b[k]);
    return MIN(MIN(least[0], least[1]), MIN(least[2], least[3]));
}

void mlo_step_move_priced(struct workspace *workspace, const uint64_t *list,
                          struct product *product)
{
    const struct model *model = workspace->stepper->model;
    const megalo_problem *problem = model->problem;
    double *values = product->values;
    int exit_count = 0, open = product->row_count;
    EACH_MEMBER (j, list + LIST_LAST * (size_t)model->words, model->words) {
        for (int x = model->first_exit[j]; x < model->first_exit[j + 1]; x++)
            workspace->exits[exit_count++] = x;
    }
    /* Simple callbacks gain nothing from a large block, and a stop is seen between blocks. */
    bool batches = problem->move_surcharge.batch || problem->constraint.batch;
    int most_rows = MAX((batches ? PRICED_BLOCK : 256) / MAX(open, 1), 1);
    for (int done = 0; done < exit_count && !run_stopped(workspace->pricer.run);
         done += most_rows) {
        int rows = MIN(exit_count - done, most_rows);
        mlo_price_moves(&workspace->pricer, workspace->exits + done, rows, workspace->entries, open,
                        workspace->move_prices);
        for (int i = 0; i < rows; i++)
            values[workspace->exits[done + i]] = least_sum(
                workspace->move_prices + (size_t)i * (size_t)open, product->weights, open);
    }
}
