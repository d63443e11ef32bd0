#include "search/term_rows.h"

#include "base/random.h"

enum {
    LANES = 8,            /* Rows are padded to a multiple of what two vector registers hold. */
    MOVES_PER_EXIT = 256, /* Twice what a search keeps trying from one exit. */
    FEWEST_SLOTS = 64,    /* So that a tight memory limit makes the search slow, but not fail. */
    STEPS_SAMPLED = 32,   /* The unit need only be right to a factor of ten. */
    /* A typical row sums to 2^20 units, which leaves 31 bits room for 2,000 times as much. */
    UNIT_BITS = 20,
};

/* For each worker, and no more than this part of the memory that is left for all of them. */
#define MOST_BYTES 64e6
#define MEMORY_PART 0.125

static double size_of(struct terms terms)
{
    double size = 0;
    for (int t = 0; t < terms.count; t++)
        for (int i = 0; i < terms.items[t].count; i++)
            size += fabs(terms.items[t].amounts[i]);
    return size;
}

/* A power of two, from the geometric mean of some steps' amounts, which huge ones barely move. */
static double unit_for(struct pricer *pricer)
{
    const struct model *model = pricer->model;
    int exponents = 0, count = 0;
    for (int j = 1; j < model->size && !run_stopped(pricer->run);
         j += 1 + model->size / STEPS_SAMPLED) {
        double size =
            size_of(model_job_terms(model, model->first_job[j])) +
            size_of(mlo_pricer_move_terms(pricer, model->first_exit[j - 1], model->first_entry[j]));
        int exponent;
        (void)frexp(size, &exponent);
        exponents += exponent;
        count += size > 0;
    }
    return fmax(ldexp(1, exponents / MAX(count, 1) - UNIT_BITS), 1e-300);
}

void mlo_term_rows_init(struct term_rows *rows, const struct search_tables *tables,
                        struct pricer *pricer, struct arena *arena)
{
    const struct model *model = tables->model;
    rows->width = ((size_t)model->size + LANES - 1) / LANES * LANES;
    double needed = model->job_count + (double)model->exit_count * model->entry_count;
    double bytes = fmin(MOST_BYTES, MEMORY_PART * (double)mlo_memory_left(tables->run->memory) /
                                        tables->workers);
    double slots = fmin(bytes / (double)(rows->width * sizeof(int32_t) + sizeof(struct row_head)),
                        2.0 * model->job_count + (double)MOVES_PER_EXIT * model->exit_count);
    rows->slot_count = (size_t)fmin(fmax(slots, FEWEST_SLOTS), needed);
    rows->hashed = (double)rows->slot_count < needed;
    rows->unit = arena->failed ? 1 : unit_for(pricer);
    rows->heads = mlo_take(arena, rows->slot_count, sizeof *rows->heads);
    rows->amounts = mlo_take_raw(arena, rows->slot_count * rows->width, sizeof *rows->amounts);
    rows->remains = mlo_take(arena, rows->width, sizeof *rows->remains);
    rows->merged = mlo_take(arena, rows->width, sizeof *rows->merged);
}

/* Returns the cost of the empty list, or NaN if a term has a curve or the amounts are too large. */
static double fill_row(struct term_rows *rows, struct terms terms, size_t slot)
{
    int32_t *amounts = rows->amounts + slot * rows->width;
    double base = 0;
    memset(rows->merged, 0, rows->width * sizeof *rows->merged);
    for (int t = 0; t < terms.count; t++) {
        const struct term *term = &terms.items[t];
        if (term->curve.count)
            return NAN;
        base += term->base;
        for (int i = 0; i < term->count; i++) {
            rows->merged[term_member(term, i)] +=
                term->once_done ? -term->amounts[i] : term->amounts[i];
            base += term->once_done ? term->amounts[i] : 0;
        }
    }
    double size = 0;
    for (size_t k = 0; k < rows->width; k++)
        size += fabs(rows->merged[k]);
    double per_unit = 1 / rows->unit;
    if (!(size * per_unit + (double)rows->width < INT32_MAX))
        return NAN;
    for (size_t k = 0; k < rows->width; k++)
        amounts[k] = (int32_t)(rows->merged[k] * per_unit + (rows->merged[k] < 0 ? -0.5 : 0.5));
    return base;
}

static size_t slot_of(const struct term_rows *rows, int64_t key)
{
    if (!rows->hashed)
        return (size_t)key - 1;
    return (size_t)(((random_mix((uint64_t)key) >> 32) * rows->slot_count) >> 32);
}

static double row_cost(const struct term_rows *rows, size_t slot)
{
    const int32_t *amounts = rows->amounts + slot * rows->width;
    const int32_t *remains = rows->remains;
    int32_t sum = 0;
    for (size_t k = 0, end = rows->width / LANES * LANES; k < end; k++)
        sum += amounts[k] & remains[k];
    return rows->heads[slot].base + rows->unit * sum;
}

static size_t move_slot(struct term_rows *rows, struct pricer *pricer, int exit, int entry)
{
    const struct model *model = pricer->model;
    int64_t key = 1 + model->job_count + (int64_t)exit * model->entry_count + entry;
    size_t slot = slot_of(rows, key);
    if (rows->heads[slot].key == key)
        return slot;
    double fixed = model_move(model, exit, entry);
    struct terms terms =
        fixed < INFINITY ? mlo_pricer_move_terms(pricer, exit, entry) : (struct terms){0};
    rows->heads[slot] = (struct row_head){key, fixed + fill_row(rows, terms, slot)};
    return slot;
}

static size_t job_slot(struct term_rows *rows, const struct model *model, int job)
{
    size_t slot = slot_of(rows, 1 + job);
    if (rows->heads[slot].key != 1 + job)
        rows->heads[slot] = (struct row_head){
            1 + job, model->jobs[job].cost + fill_row(rows, model_job_terms(model, job), slot)};
    return slot;
}

double mlo_row_move(struct term_rows *rows, struct pricer *pricer, int exit, int entry)
{
    size_t slot = move_slot(rows, pricer, exit, entry);
    if (!isnan(rows->heads[slot].base))
        return row_cost(rows, slot);
    double cost;
    mlo_price_moves(pricer, &exit, 1, &entry, 1, &cost);
    return cost;
}

double mlo_row_job(struct term_rows *rows, struct pricer *pricer, int job)
{
    size_t slot = job_slot(rows, pricer->model, job);
    if (!isnan(rows->heads[slot].base))
        return row_cost(rows, slot);
    double cost;
    mlo_price_jobs(pricer, &job, 1, &cost);
    return cost;
}

static double amount_in(const struct term_rows *rows, size_t slot, int k)
{
    return isnan(rows->heads[slot].base)
               ? 0
               : rows->unit * rows->amounts[slot * rows->width + (size_t)k];
}

double mlo_move_amount(struct term_rows *rows, struct pricer *pricer, int exit, int entry, int k)
{
    return amount_in(rows, move_slot(rows, pricer, exit, entry), k);
}

double mlo_job_amount(struct term_rows *rows, struct pricer *pricer, int job, int k)
{
    return amount_in(rows, job_slot(rows, pricer->model, job), k);
}
