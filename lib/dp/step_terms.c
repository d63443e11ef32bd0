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

/* The moves from one exit that the pricer may be asked about: entries, keyed by fixed cost. */
struct moves_from {
    int exit, count;
    const struct keyed *items;
    double scale;
    double least_weight; /* Of all entries, if the moves are sorted. If not, minus infinity. */
};

static double priced_value(struct workspace *workspace, int exit, int entry, double least)
{
    double price;
    mlo_price_moves(&workspace->pricer, &exit, 1, &entry, 1, &price);
    return MIN(least, price + workspace->entry_weights[entry]);
}

/* Lowers `least` by these moves. The likeliest goes first, as it rules out most of the others. */
static double best_move(struct workspace *workspace, struct moves_from moves, double least)
{
    const double *weights = workspace->entry_weights;
    double lowest = least;
    int likeliest = -1;
    for (int i = 0; i < moves.count; i++) {
        double fixed = moves.items[i].key * moves.scale,
               floor = fixed + weights[moves.items[i].index];
        if (fixed + moves.least_weight >= lowest)
            break;
        likeliest = floor < lowest ? i : likeliest;
        lowest = MIN(floor, lowest);
    }
    if (likeliest < 0)
        return least;
    least = priced_value(workspace, moves.exit, moves.items[likeliest].index, least);
    for (int i = 0; i < moves.count && least > lowest; i++) {
        double fixed = moves.items[i].key * moves.scale;
        if (fixed + moves.least_weight >= least)
            break;
        if (fixed + weights[moves.items[i].index] < least && i != likeliest)
            least = priced_value(workspace, moves.exit, moves.items[i].index, least);
    }
    return least;
}

/* Without a matrix, every move to one of the `open` entries is a candidate. */
static double value_of(struct workspace *workspace, struct moves_from moves, int open,
                       const double *summed)
{
    const struct stepper *stepper = workspace->stepper;
    if (stepper->form.has_matrix) {
        const int *first = stepper->first_priced_move + moves.exit;
        moves.items = stepper->priced_moves + first[0];
        moves.count = first[1] - first[0];
        return best_move(workspace, moves, *summed);
    }
    for (int k = 0; k < open; k++) {
        int entry = workspace->entries[k];
        workspace->moves[moves.count] =
            (struct keyed){model_move(stepper->model, moves.exit, entry), entry};
        moves.count += workspace->moves[moves.count].key < INFINITY;
    }
    moves.items = workspace->moves;
    moves.least_weight = -INFINITY;
    return best_move(workspace, moves, INFINITY);
}

static void price_moves(struct workspace *workspace, const uint64_t *list, struct product *product,
                        double scale)
{
    const struct model *model = workspace->stepper->model;
    const double *weights = product->weights;
    double *values = product->values;
    struct moves_from moves = {.scale = scale, .least_weight = INFINITY};
    for (int k = 0; k < product->row_count; k++) {
        workspace->entry_weights[workspace->entries[k]] = weights[k];
        moves.least_weight = MIN(moves.least_weight, weights[k]);
    }
    EACH_MEMBER (j, list + LIST_LAST * (size_t)model->words, model->words) {
        for (moves.exit = model->first_exit[j];
             moves.exit < model->first_exit[j + 1] && !run_stopped(workspace->pricer.run);
             moves.exit++)
            values[moves.exit] =
                value_of(workspace, moves, product->row_count, &values[moves.exit]);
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
    if (!stepper->form.has_matrix || stepper->priced_moves)
        price_moves(workspace, list, product, scale);
}
