/* The step where costs come from the pricer. Each callback is asked for one list at a time, in as
 * few batches as possible, and never about a choice that is already known to lead nowhere. */
#include "dp/step.h"

/* Gathers the jobs with a finite value behind them, and those values. */
static int gather_jobs(struct hand *hand, const uint64_t *list, double *behind)
{
    const struct model *model = hand->stepper->model;
    int count = 0;
    EACH_MEMBER (j, list + LIST_NEXT * (size_t)model->words, model->words) {
        struct span exits = hand->stepper->sites[j].exits;
        const double *values = (const double *)hand->reading[j];
        hand->reading[j] += (size_t)exits.count * sizeof *values;
        for (int job = model->first_job[j]; job < model->first_job[j + 1]; job++) {
            hand->jobs[count] = job;
            behind[count] = values[model->jobs[job].exit - exits.first];
            count += behind[count] < INFINITY;
        }
    }
    return count;
}

void mlo_step_weigh_priced(struct hand *hand, const uint64_t *list, struct product *product)
{
    const struct model *model = hand->stepper->model;
    double *weights = product->weights, *prices = hand->job_prices,
           *behind = prices + model->job_count;
    mlo_pricer_set_list(&hand->pricer, list);
    int job_count = gather_jobs(hand, list, behind), count = 0;
    mlo_price_jobs(&hand->pricer, hand->jobs, job_count, prices);
    for (int i = 0; i < job_count; i++) {
        int entry = model->jobs[hand->jobs[i]].entry;
        double weight = prices[i] + behind[i];
        if (count > 0 && hand->entries[count - 1] == entry) {
            weights[count - 1] = MIN(weights[count - 1], weight);
        } else {
            hand->entries[count] = entry;
            weights[count++] = weight;
        }
    }

    mlo_price_entries(&hand->pricer, hand->entries, count, prices);
    int open = 0;
    for (int k = 0; k < count; k++) {
        hand->entries[open] = hand->entries[k];
        product->rows[open] = hand->stepper->rows[hand->entries[k]];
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

void mlo_step_move_priced(struct hand *hand, const uint64_t *list, struct product *product)
{
    const struct model *model = hand->stepper->model;
    const megalo_problem *problem = model->problem;
    double *values = product->values;
    int exit_count = 0, open = product->row_count;
    EACH_MEMBER (j, list + LIST_LAST * (size_t)model->words, model->words) {
        for (int x = model->first_exit[j]; x < model->first_exit[j + 1]; x++)
            hand->exits[exit_count++] = x;
    }
    /* Simple callbacks gain nothing from a large block, and a stop is seen between blocks. */
    bool batches = problem->move_surcharge.batch || problem->constraint.batch;
    int most_rows = MAX((batches ? PRICED_BLOCK : 256) / MAX(open, 1), 1);
    for (int done = 0; done < exit_count && !run_stopped(hand->pricer.run); done += most_rows) {
        int rows = MIN(exit_count - done, most_rows);
        mlo_price_moves(&hand->pricer, hand->exits + done, rows, hand->entries, open,
                        hand->move_prices);
        for (int i = 0; i < rows; i++)
            values[hand->exits[done + i]] =
                least_sum(hand->move_prices + (size_t)i * (size_t)open, product->weights, open);
    }
}
