#include "dp/work.h"

#include "dp/term_sums.h"
#include "model/problem.h"

/* Nanoseconds, fitted to the times that bench_full prints beside those foreseen. */
#define PER_LIST 30.0
#define PER_LIST_WORD 12.0
#define PER_CHOICE 4.0
#define PER_GROUPED_CHOICE 12.0 /* Where megalopolises have several jobs. */
#define PER_POSITION 1.0
#define PER_OPERATION_BYTE 0.02 /* In the kernels, for each byte of a lane. */
#define PER_LOAD 8.0            /* For a list. */
#define PER_CURVE 2.0
#define PER_PRICED_LIST 60.0
#define PER_PRICED_ENTRY 5.0
#define PER_PRICED_JOB 2.0
#define PER_PRICED_CURVE 6.0
#define PER_UNTABLED_MOVE 3.0
#define PER_SUMMED_MOVE 0.12 /* These two for each part. */
#define PER_SUMMED_JOB 0.5
#define PER_COLD_MOVE 0.2 /* For each doubling of a part's table beyond WARM_BYTES. */
#define WARM_BYTES 2.5e5
#define PER_SUMMED_CELL 3.0 /* To fill the tables, in fresh memory. */
#define PER_LISTED_MOVE 1.5 /* To see whether a move with terms is worth pricing. */
#define PER_PRICING 30.0
#define PER_AMOUNT 0.6
/* From one position. It is fewer where less than this share of the moves have terms. */
#define MOVES_PRICED 6.0
#define DENSE_SHARE 0.25

/* A sample of this many tells the shares well enough. */
enum { CENSUS_TERMS = 256 };

static struct term_averages averages_of(const struct term_table *table, double cells)
{
    struct term_averages averages = {0};
    int stride = table->count / CENSUS_TERMS + 1, seen = 0;
    for (int t = 0; t < table->count; t += stride, seen++) {
        averages.unsummable += !mlo_terms_are_summable((struct terms){&table->terms[t], 1});
        averages.amounts += table->terms[t].count;
    }
    if (seen == 0)
        return averages;
    double per_cell = table->count / cells;
    return (struct term_averages){fmin(per_cell, 1), fmin(per_cell * averages.unsummable / seen, 1),
                                  fmax(per_cell, 1) * averages.amounts / seen};
}

struct term_census mlo_term_census(const struct model *model)
{
    struct term_census census = {
        averages_of(&model->move_terms, (double)model->entry_count * model->exit_count),
        averages_of(&model->job_terms, model->job_count)};
    if (model->asks_move_terms)
        census.moves =
            (struct term_averages){1, 1, (double)model->move_terms_bytes / sizeof(double)};
    return census;
}

static double pricing_work(struct term_averages terms)
{
    return PER_PRICING + PER_AMOUNT * terms.amounts;
}

static double jobs_per_entry(const struct model *model)
{
    return (double)model->job_count / MAX(model->entry_count, 1);
}

static void add_priced_work(const struct model *model, const struct term_census *census,
                            struct step_form form, struct step_work *work)
{
    double jobs = form.job_bits ? census->jobs.unsummable : census->jobs.having;
    double job = PER_PRICED_JOB + jobs * pricing_work(census->jobs) +
                 PER_SUMMED_JOB * term_sums_parts(model, form.job_bits);
    work->list += PER_PRICED_LIST;
    work->entry = PER_PRICED_ENTRY + job * jobs_per_entry(model) +
                  (model->has_load_curves ? PER_PRICED_CURVE * model->load_count : 0);

    double moves = form.move_bits ? census->moves.unsummable : census->moves.having;
    work->operation += PER_SUMMED_MOVE * term_sums_parts(model, form.move_bits);
    double part_bytes =
        ldexp((double)sizeof(double) * model->entry_count * model->exit_count, form.move_bits);
    if (form.move_bits > 0 && part_bytes > WARM_BYTES)
        work->operation += PER_COLD_MOVE * ilogb(part_bytes / WARM_BYTES);
    if (model->asks_from) {
        work->operation += moves * pricing_work(census->moves);
    } else {
        work->operation += moves * PER_LISTED_MOVE;
        work->position += fmin(moves / DENSE_SHARE, 1) * MOVES_PRICED * pricing_work(census->moves);
    }
}

struct step_work mlo_step_work(const struct model *model, const struct term_census *census,
                               struct step_form form)
{
    struct step_work work = {
        .list = PER_LIST + PER_LIST_WORD * model->words + PER_LOAD * model->load_count,
        .choice = (model->job_count > model->size ? PER_GROUPED_CHOICE : PER_CHOICE) +
                  (model->has_load_curves ? PER_CURVE * model->load_count : 0),
        .position = PER_POSITION,
        .operation =
            form.has_matrix ? PER_OPERATION_BYTE * lane_bytes(form.lane) : PER_UNTABLED_MOVE};
    if (mlo_step_is_priced(model, form))
        add_priced_work(model, census, form, &work);
    return work;
}

static void add_callback_work(const struct model *model, struct step_work *work)
{
    const struct {
        bool asked;
        uint32_t flags;
    } on_moves[] = {{model->asks_move_surcharge, model->problem->move_surcharge.flags},
                    {model->asks_constraint, model->problem->constraint.flags}};
    for (size_t c = 0; c < COUNT_OF(on_moves); c++)
        if (on_moves[c].asked)
            *(on_moves[c].flags & MEGALO_IGNORES_FROM ? &work->entry : &work->operation) +=
                model->answer_work;
    if (model->asks_job_surcharge)
        work->entry += model->answer_work * jobs_per_entry(model);
    /* The pricer counts the terms of a move as an answer for each amount, and four more. */
    double terms = model->answer_work * (4 + (double)model->move_terms_bytes / sizeof(double));
    if (model->asks_move_terms && model->asks_from)
        work->operation += terms;
    else if (model->asks_move_terms)
        work->position += MOVES_PRICED * terms;
}

double mlo_work_of(const struct model *model, const struct term_census *census,
                   const struct profile *profile, struct step_form form)
{
    struct step_work each = mlo_step_work(model, census, form);
    add_callback_work(model, &each);
    double climb = 0;
    for (int s = 0; s <= profile->size; s++) {
        const struct layer_count *layer = &profile->layers[s];
        climb += each.list * layer->lists + each.choice * layer->choices +
                 (each.entry > 0 ? each.entry * layer->entries : 0) +
                 each.position * layer->positions + each.operation * layer_operations(layer);
    }
    double moves = (double)model->entry_count * model->exit_count;
    double cells = moves * ldexp(term_sums_parts(model, form.move_bits), form.move_bits) +
                   model->job_count * ldexp(term_sums_parts(model, form.job_bits), form.job_bits);
    return climb * (model->finish_stride ? model->start_count : 1) + PER_SUMMED_CELL * cells;
}
