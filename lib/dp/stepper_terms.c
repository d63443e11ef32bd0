/* Sorts the terms of moves and of jobs into those that are summed and those that are priced. */
#include "dp/step.h"

static bool is_priced(struct terms terms, int bits)
{
    return terms.count > 0 && (bits == 0 || !mlo_terms_are_summable(terms));
}

static int64_t filling_work(const struct term_sums *sums)
{
    return CELLS_AT_ONCE *
           (2 * (int64_t)sums->model->size + ((int64_t)sums->part_count << sums->bits));
}

static void sort_job_terms(struct stepper *stepper, struct run *run, struct arena *arena)
{
    const struct model *model = stepper->model;
    const int bits = stepper->form.job_bits;
    bool *priced = mlo_take(arena, (size_t)model->job_count, sizeof *priced);
    mlo_term_sums_init(&stepper->job_sums, model, (size_t)model->job_count, bits, arena);
    for (int first = 0; first < model->job_count && !arena->failed; first += CELLS_AT_ONCE) {
        struct terms summed[CELLS_AT_ONCE] = {{0}};
        for (int job = first; job < MIN(first + CELLS_AT_ONCE, model->job_count); job++) {
            priced[job] = is_priced(model_job_terms(model, job), bits);
            if (priced[job])
                stepper->job_is_priced = priced;
            else
                summed[job - first] = model_job_terms(model, job);
        }
        if (bits == 0)
            continue;
        mlo_term_sums_fill(&stepper->job_sums, (size_t)first, summed);
        if (mlo_run_poll(run, 0, filling_work(&stepper->job_sums)))
            return;
    }
}

/* Moves those that must be priced out of the matrix. */
static void list_priced_moves(struct stepper *stepper, struct run *run, struct arena *arena)
{
    const struct model *model = stepper->model;
    const int exits = model->first_exit[model->size];
    size_t room = (size_t)model->move_terms.count,
           width = (size_t)stepper->strip_count * CELLS_AT_ONCE;
    int *first = stepper->first_priced_move = mlo_take(arena, (size_t)exits + 1, sizeof *first);
    struct keyed *moves = mlo_take_raw(arena, room, sizeof *moves);
    for (int x = 0, count = 0; x < exits && !arena->failed; x++) {
        for (int e = 0; e < model->entry_count; e++) {
            double *cell = (double *)stepper->matrix + (size_t)e * width + x;
            if (!is_priced(model_move_terms(model, x, e), stepper->form.move_bits) ||
                *cell == INFINITY)
                continue;
            stepper->priced_moves = moves;
            moves[count++] = (struct keyed){*cell, e};
            *cell = INFINITY;
        }
        first[x + 1] = count;
        mlo_sort_keyed(moves + first[x], (size_t)(count - first[x]));
        if (mlo_run_poll(run, 0, 4 * (int64_t)model->entry_count))
            return;
    }
}

/* The sums have the layout of the matrix, in which a strip is CELLS_AT_ONCE doubles. */
static void sum_move_terms(struct stepper *stepper, struct run *run, struct arena *arena)
{
    _Static_assert(CELLS_AT_ONCE * sizeof(double) == STRIP_BYTES, "a strip is filled at once");
    const struct model *model = stepper->model;
    struct term_sums *sums = &stepper->move_sums;
    size_t width = (size_t)stepper->strip_count * CELLS_AT_ONCE;
    mlo_term_sums_init(sums, model, width * (size_t)model->entry_count, stepper->form.move_bits,
                       arena);
    for (size_t first = 0; sums->bits > 0 && first < sums->cells && !arena->failed;
         first += CELLS_AT_ONCE) {
        struct terms summed[CELLS_AT_ONCE] = {{0}};
        for (size_t i = 0; i < CELLS_AT_ONCE; i++)
            if (((const double *)stepper->matrix)[first + i] < INFINITY)
                summed[i] = model_move_terms(model, (int)(first % width + i), (int)(first / width));
        mlo_term_sums_fill(sums, first, summed);
        if (mlo_run_poll(run, 0, filling_work(sums)))
            return;
    }
}

void mlo_stepper_add_terms(struct stepper *stepper, struct run *run, struct arena *arena)
{
    const struct model *model = stepper->model;
    if (model->has_job_terms && !model->asks_job_surcharge)
        sort_job_terms(stepper, run, arena);
    if (!model->has_move_terms || !stepper->form.has_matrix || run_stopped(run))
        return;
    list_priced_moves(stepper, run, arena);
    if (!run_stopped(run))
        sum_move_terms(stepper, run, arena);
}

double mlo_stepper_terms_bytes(const struct model *model, struct step_form form)
{
    double bytes = 0;
    if (model->has_job_terms)
        bytes += model->job_count + mlo_term_sums_bytes(model, model->job_count, form.job_bits);
    if (model->has_move_terms && form.has_matrix) {
        double cells = (double)(model->exit_count + CELLS_AT_ONCE) * model->entry_count;
        bytes += (double)sizeof(int) * model->exit_count +
                 (double)sizeof(struct keyed) * model->move_terms.count +
                 mlo_term_sums_bytes(model, cells, form.move_bits);
    }
    return bytes;
}
