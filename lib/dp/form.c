#include "dp/form.h"

#include "dp/load_tables.h"
#include "dp/term_sums.h"
#include "dp/work.h"

/* A smaller matrix is made in no time, and a larger one takes 80 GB. */
#define SMALL_MATRIX_CELLS 1e5
#define MOST_MATRIX_CELLS 1e10

/* Beyond the last cache, fewer parts no longer make the step quicker. */
#define MOST_SUM_BYTES 32e6

/* The rest of the 16 bits is a margin for the rounding errors of doubles. */
#define UNITS_IN_CEILING 65000

bool mlo_step_is_priced(const struct model *model, struct step_form form)
{
    return !form.has_matrix || model->calls_user || model->has_job_terms || model->has_move_terms ||
           !mlo_load_tables_fit(model);
}

static bool matrix_pays(const struct model *model, const struct profile *profile)
{
    double cells = (double)model->entry_count * model->exit_count, operations = 0;
    for (int s = 0; s <= profile->size; s++)
        operations += layer_operations(&profile->layers[s]);
    bool little_used = profile->complete ? operations < cells : !model->ancestors;
    return !model->asks_from && !model->asks_move_terms && cells <= MOST_MATRIX_CELLS &&
           !(little_used && cells > SMALL_MATRIX_CELLS);
}

/* Sets `bits`, a member of `form`, to what takes the least work. Memory and threads have no say,
 * since sums in another order could break a tie the other way. */
static void choose_bits(const struct model *model, const struct profile *profile, double cells,
                        struct step_form *form, int *bits)
{
    struct term_census census = mlo_term_census(model);
    double least = mlo_work_of(model, &census, profile, *form);
    int best = 0;
    for (*bits = 1; *bits <= MIN(MOST_PART_BITS, model->size); ++*bits) {
        double work = mlo_work_of(model, &census, profile, *form);
        if (work < least && mlo_term_sums_bytes(model, cells, *bits) <= MOST_SUM_BYTES) {
            least = work;
            best = *bits;
        }
    }
    *bits = best;
}

struct step_form mlo_exact_form(const struct model *model, const struct profile *profile,
                                double ceiling)
{
    struct step_form form = {.lane = LANE_F64, .has_matrix = matrix_pays(model, profile)};
    if (form.has_matrix && model->has_move_terms)
        choose_bits(model, profile, (double)model->entry_count * model->exit_count, &form,
                    &form.move_bits);
    if (model->has_job_terms && !model->asks_job_surcharge)
        choose_bits(model, profile, model->job_count, &form, &form.job_bits);
    if (!model->integral || mlo_step_is_priced(model, form))
        return form;
    /* Sums of integers are exact in a lane up to its limit, and stay at or above the limit beyond
     * it. Costs are not negative, so every value on the best route is at most the ceiling. Products
     * are never exact in 16 bits. */
    if (ceiling < lane_limit(LANE_U16) && !model->has_rate)
        form.lane = LANE_U16;
    else if (ceiling < lane_limit(LANE_F32))
        form.lane = LANE_F32;
    return form;
}

double mlo_least_job(const struct model *model, int j)
{
    double least = INFINITY;
    for (int job = model->first_job[j]; job < model->first_job[j + 1]; job++)
        least = MIN(least, model->jobs[job].cost);
    return least < INFINITY ? least : 0;
}

int mlo_units_lost(const struct model *model)
{
    bool jobs_differ = false;
    for (int j = 0; j < model->size; j++) {
        double least = mlo_least_job(model, j);
        for (int job = model->first_job[j]; job < model->first_job[j + 1]; job++)
            jobs_differ |= model->jobs[job].cost > least && model->jobs[job].cost < INFINITY;
    }
    /* With a rate, the move, the scale and their product are each rounded. */
    return (model->has_rate ? 3 : 1) + jobs_differ + model->has_load_curves;
}

bool mlo_rounded_form(const struct model *model, double ceiling, struct step_form *form)
{
    double varying = ceiling;
    for (int j = 0; j < model->size; j++)
        varying -= mlo_least_job(model, j);
    *form = (struct step_form){
        .lane = LANE_U16, .has_matrix = true, .unit = varying / UNITS_IN_CEILING};
    /* Each step adds to the doubt, so it would be too great for lists of several words. A unit must
     * be far above the rounding error of a route's cost, and have a finite inverse. */
    return model->words == 1 && !mlo_step_is_priced(model, *form) && form->unit < INFINITY &&
           form->unit > 1e-10 * ceiling && mlo_most_scale(model) < 1e300 * form->unit;
}
