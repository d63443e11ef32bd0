/* States the loads and terms of a sample through the public API. */
#include "support/sample.h"

#include <math.h>

struct knots {
    double values[2 * SAMPLE_MOST_KNOTS];
};

static struct knots knots_of(const struct sample_curve *curve, double grain)
{
    struct knots knots = {{0}};
    for (size_t k = 0; k < (size_t)curve->count; k++) {
        knots.values[2 * k] = grain * curve->sums[k];
        knots.values[2 * k + 1] = curve->costs[k];
    }
    return knots;
}

static void write_amounts(const struct sample_term *term, double *amounts)
{
    for (int i = 0; i < term->count; i++)
        amounts[i] = term->amounts[i] == SAMPLE_FORBIDS ? INFINITY : term->grain * term->amounts[i];
}

/* Gives the terms of move number `move` of a batch of `count`. Each goes to all of the batch, so
 * the other moves get amounts of zero: that is why a batch gets only terms without a curve. */
static int give(const struct sample *sample, int from, int to, int move, int count,
                megalo_terms *terms)
{
    static _Thread_local double amounts[256 * SAMPLE_MOST_MEMBERS];
    int cell = sample_cell(sample, MEGALO_MOVE, from, to);
    for (int t = sample->first_term[cell]; t < sample->first_term[cell + 1]; t++) {
        const struct sample_term *term = &sample->terms[t];
        if (!term->on_demand || (term->curve.count && sample->move_terms.form == FORM_BATCH))
            continue;
        if (count > 256)
            return 1;
        for (int i = 0; i < count * term->count; i++)
            amounts[i] = 0;
        write_amounts(term, amounts + (size_t)move * (size_t)term->count);
        struct knots knots = knots_of(&term->curve, term->grain);
        if (megalo_terms_add(terms, term->when, term->members, amounts, term->count, knots.values,
                             term->curve.count))
            return 1;
    }
    return sample->on_call ? sample->on_call(sample->move_terms, NULL) : 0;
}

static int move_terms(void *user, int32_t from, int32_t to, megalo_terms *terms)
{
    return give(user, from, to, 0, 1, terms);
}

static int move_terms_batch(void *user, const int32_t *from, const int32_t *to, int32_t count,
                            megalo_terms *terms)
{
    int status = 0;
    for (int i = 0; i < count && !status; i++)
        status = give(user, from[i], to[i], i, count, terms);
    return status;
}

static megalo_error state_load(const struct sample *sample, int l, megalo_problem *problem)
{
    const struct sample_load *load = &sample->loads[l];
    double weights[SAMPLE_MOST_SIZE] = {0};
    for (int j = 0; j < sample->size; j++)
        weights[j] = load->grain * load->weights[j];
    megalo_error error = megalo_problem_add_load(problem, weights, sample->size,
                                                 load->grain * load->base, load->rate);
    for (int j = 0; j < sample->size && !error; j++) {
        struct knots knots = knots_of(&load->curves[j], load->grain);
        error = megalo_problem_set_load_curve(problem, l, j, knots.values, load->curves[j].count);
    }
    return error;
}

megalo_error sample_state_lists(const struct sample *sample, megalo_problem *problem)
{
    megalo_error error = MEGALO_OK;
    for (int l = 0; l < sample->load_count && !error; l++)
        error = state_load(sample, l, problem);
    int cells = 2 * sample->point_count * sample->point_count;
    bool batch = sample->move_terms.form == FORM_BATCH;
    for (int t = 0; sample->first_term && t < sample->first_term[cells] && !error; t++) {
        const struct sample_term *term = &sample->terms[t];
        if (term->on_demand && !(batch && term->curve.count))
            continue;
        double amounts[SAMPLE_MOST_MEMBERS] = {0};
        write_amounts(term, amounts);
        struct knots knots = knots_of(&term->curve, term->grain);
        error = megalo_problem_add_term(problem, term->payer, term->from, term->to, term->when,
                                        term->members, amounts, term->count, knots.values,
                                        term->curve.count);
    }
    if (error || !sample->move_terms.form)
        return error;
    uint32_t flags = sample->move_terms.flags;
    return batch
               ? megalo_problem_set_move_terms_batch(problem, move_terms_batch, (void *)sample,
                                                     flags)
               : megalo_problem_set_move_terms_callback(problem, move_terms, (void *)sample, flags);
}
