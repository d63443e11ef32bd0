/* The step for terms. Those without a curve come from their sums. The others only add to a cost,
 * so a move or a job that has them is priced only if its fixed cost leaves it a chance. */
#include "dp/step.h"

#include <float.h>

/* The cost of each job of j, but for the terms that the sums lack. */
static void sum_jobs(struct workspace *workspace, int j, double *restrict costs)
{
    const struct stepper *stepper = workspace->stepper;
    const int first = stepper->model->first_job[j];
    const int count = stepper->model->first_job[j + 1] - first;
    const double *fixed = (const double *)stepper->job_costs + first;
    for (int i = 0; i < count; i++)
        costs[i] = fixed[i];
    for (int part = 0; part < stepper->job_sums.part_count; part++) {
        const double *row = workspace->sum_rows[part] + first;
        for (int i = 0; i < count; i++)
            costs[i] += row[i];
    }
}

/* `costs` starts at the entry's first job, and `behind` at the first exit of its megalopolis. */
static double best_job(struct workspace *workspace, int entry, const double *costs,
                       const double *behind, int first_exit)
{
    const struct model *model = workspace->stepper->model;
    const bool *priced = workspace->stepper->job_is_priced;
    double least = INFINITY;
    for (int job = model->entry_first_job[entry]; job < model->entry_first_job[entry + 1]; job++) {
        double after = behind[model->jobs[job].exit - first_exit], value = *costs++ + after;
        if (priced && priced[job] && value < least) {
            int asked = job;
            double price;
            mlo_price_jobs(&workspace->pricer, &asked, 1, &price);
            value = price + after;
        }
        least = MIN(least, value);
    }
    return least;
}

int mlo_step_weigh_declared(struct workspace *workspace, const uint64_t *list, double *weights)
{
    const struct stepper *stepper = workspace->stepper;
    const struct model *model = stepper->model;
    int count = 0;
    mlo_term_sums_rows(&stepper->job_sums, list, workspace->sum_rows);
    EACH_MEMBER (j, list + LIST_NEXT * (size_t)model->words, model->words) {
        struct index_range exits = stepper->footprints[j].exits;
        const double *behind = (const double *)workspace->reading[j];
        workspace->reading[j] += (size_t)exits.count * sizeof *behind;
        PREFETCH(workspace->reading[j] + FETCH_AHEAD);
        sum_jobs(workspace, j, workspace->job_prices);
        for (int e = model->first_entry[j]; e < model->first_entry[j + 1]; e++) {
            const double *costs =
                workspace->job_prices + (model->entry_first_job[e] - model->first_job[j]);
            workspace->entries[count] = e;
            weights[count] = best_job(workspace, e, costs, behind, exits.first);
            count += weights[count] < INFINITY;
        }
    }
    return count;
}

/* The moves from one exit that the pricer may be asked about. */
struct moves_from {
    int exit, count;
    const int *entries;
    const double *fixed_costs;
};

static double priced_value(struct workspace *workspace, int exit, int entry, double least)
{
    double price;
    mlo_price_moves(&workspace->pricer, &exit, 1, &entry, 1, &price);
    return MIN(least, price + workspace->entry_weights[entry]);
}

/* Lowers `least` by these moves. The likeliest goes first, as it rules out most of the others. */
static double best_move(struct workspace *workspace, struct moves_from moves, double scale,
                        double least)
{
    double *floors = workspace->move_prices, lowest = least;
    int likeliest = -1;
    for (int i = 0; i < moves.count; i++) {
        floors[i] = moves.fixed_costs[i] * scale + workspace->entry_weights[moves.entries[i]];
        likeliest = floors[i] < lowest ? i : likeliest;
        lowest = MIN(floors[i], lowest);
    }
    if (likeliest < 0)
        return least;
    floors[likeliest] = INFINITY;
    least = priced_value(workspace, moves.exit, moves.entries[likeliest], least);
    for (int i = 0; i < moves.count && least > lowest; i++)
        if (floors[i] < least)
            least = priced_value(workspace, moves.exit, moves.entries[i], least);
    return least;
}

/* Without a matrix, that is every move to an open entry. */
static struct moves_from moves_to_price(struct workspace *workspace, int exit, int open)
{
    const struct stepper *stepper = workspace->stepper;
    if (stepper->form.has_matrix) {
        const int *first = stepper->priced_moves.first + exit;
        return (struct moves_from){exit, first[1] - first[0],
                                   stepper->priced_moves.items + first[0],
                                   stepper->priced_move_costs + first[0]};
    }
    for (int k = 0; k < open; k++)
        workspace->move_prices[k] = model_move(stepper->model, exit, workspace->entries[k]);
    return (struct moves_from){exit, open, workspace->entries, workspace->move_prices};
}

static void price_moves(struct workspace *workspace, const uint64_t *list, struct product *product,
                        double scale)
{
    const struct model *model = workspace->stepper->model;
    const bool has_matrix = workspace->stepper->form.has_matrix;
    const double *weights = product->weights;
    double *values = product->values;
    for (int k = 0; k < product->row_count; k++)
        workspace->entry_weights[workspace->entries[k]] = weights[k];
    EACH_MEMBER (j, list + LIST_LAST * (size_t)model->words, model->words) {
        for (int x = model->first_exit[j];
             x < model->first_exit[j + 1] && !run_stopped(workspace->pricer.run); x++)
            values[x] = best_move(workspace, moves_to_price(workspace, x, product->row_count),
                                  scale, has_matrix ? values[x] : INFINITY);
    }
    for (int k = 0; k < product->row_count; k++)
        workspace->entry_weights[workspace->entries[k]] = INFINITY;
}

void mlo_step_move_declared(struct workspace *workspace, const uint64_t *list,
                            struct product *product)
{
    const struct stepper *stepper = workspace->stepper;
    const struct model *model = stepper->model;
    double scale = move_scale(model->loads, model->load_count, workspace->pricer.loads);
    scale = MIN(scale, DBL_MAX); /* Since zero times infinity is no number. */
    if (stepper->form.has_matrix) {
        struct matrix_sum sum = {(const double *)stepper->matrix, scale, workspace->sum_rows,
                                 stepper->move_sums.part_count};
        mlo_term_sums_rows(&stepper->move_sums, list, workspace->sum_rows);
        stepper->kernels->summed_min_plus(product->values, &sum, product->strips,
                                          product->strip_count, product->rows, product->weights,
                                          product->row_count);
    }
    if (!stepper->form.has_matrix || stepper->priced_move_costs)
        price_moves(workspace, list, product, scale);
}
