#include "dp/term_sums.h"

#include "model/problem.h"

#include <string.h>

/* A sum that keeps this part of the size of its amounts loses at most three digits. */
#define LEAST_UNCANCELLED 1e-3

/* The sum if it counts just its negative amounts. */
static double lowest_sum(const struct term *term)
{
    double sum = term->base;
    for (int i = 0; i < term->count; i++)
        sum += MIN(term->amounts[i], 0);
    return sum;
}

static bool is_summable(const struct term *term)
{
    if (term->curve.count > 0 || term->load >= 0)
        return false;
    double lowest = lowest_sum(term), cancelled = term->base - lowest;
    if (term->count == 0 || lowest < 0 || lowest >= LEAST_UNCANCELLED * cancelled)
        return lowest >= 0;
    double size = term->base;
    bool whole = is_whole(size);
    for (int i = 0; i < term->count; i++) {
        size += fabs(term->amounts[i]);
        whole &= is_whole(fabs(term->amounts[i]));
    }
    return mlo_grid_for(size, term->count, whole).step == 0;
}

bool mlo_terms_are_summable(struct terms terms)
{
    for (int t = 0; t < terms.count; t++)
        if (!is_summable(&terms.items[t]))
            return false;
    return true;
}

/* What each megalopolis adds while it remains and once it is done, then the rows of one part. */
static size_t scratch_rows(const struct model *model, int bits)
{
    return 2 * (size_t)bits * (size_t)term_sums_parts(model, bits) + ((size_t)1 << bits);
}

double mlo_term_sums_bytes(const struct model *model, double cells, int bits)
{
    double rows = ldexp(term_sums_parts(model, bits), bits);
    return sizeof(double) *
           (rows * (cells + CELLS_AT_ONCE) + (double)scratch_rows(model, bits) * CELLS_AT_ONCE);
}

void mlo_term_sums_init(struct term_sums *sums, const struct model *model, size_t cells, int bits,
                        struct arena *arena)
{
    *sums =
        (struct term_sums){.model = model,
                           .bits = bits,
                           .part_count = term_sums_parts(model, bits),
                           .cells = (cells + CELLS_AT_ONCE - 1) / CELLS_AT_ONCE * CELLS_AT_ONCE};
    if (bits == 0)
        return;
    sums->rows =
        mlo_take_raw(arena, (size_t)sums->part_count << bits, sums->cells * sizeof(double));
    sums->scratch = mlo_take_raw(arena, scratch_rows(model, bits), CELLS_AT_ONCE * sizeof(double));
}

typedef double cell_values[CELLS_AT_ONCE];

/* A negative amount becomes a positive one in the other state, so nothing cancels in the tables. */
static void spread_term(const struct term *term, int cell, cell_values *by_state, double *constants)
{
    constants[cell] += lowest_sum(term);
    for (int i = 0; i < term->count; i++) {
        bool remains = term->once_done == (term->amounts[i] < 0);
        by_state[2 * term_member(term, i) + remains][cell] += fabs(term->amounts[i]);
    }
}

/* rows[0] holds what all values of the part pay. */
static void sum_part(cell_values *by_state, int bits, cell_values *rows)
{
    for (int bit = 0; bit < bits; bit++, by_state += 2)
        for (int value = 0; value < 1 << bit; value++)
            for (int cell = 0; cell < CELLS_AT_ONCE; cell++) {
                rows[value + (1 << bit)][cell] = rows[value][cell] + by_state[1][cell];
                rows[value][cell] += by_state[0][cell];
            }
}

void mlo_term_sums_fill(struct term_sums *sums, size_t first_cell, const struct terms *terms)
{
    size_t states = 2 * (size_t)sums->bits, values = (size_t)1 << sums->bits;
    cell_values *by_state = (cell_values *)sums->scratch;
    cell_values *rows = by_state + states * (size_t)sums->part_count;
    memset(by_state, 0, (states * (size_t)sums->part_count + 1) * sizeof *by_state);
    for (int cell = 0; cell < CELLS_AT_ONCE; cell++)
        for (int t = 0; t < terms[cell].count; t++)
            spread_term(&terms[cell].items[t], cell, by_state, rows[0]);
    double *to = sums->rows + first_cell;
    for (int part = 0; part < sums->part_count; part++, by_state += states) {
        sum_part(by_state, sums->bits, rows);
        for (size_t value = 0; value < values; value++, to += sums->cells)
            memcpy(to, rows[value], sizeof *rows);
        memset(rows[0], 0, sizeof *rows);
    }
}

void mlo_term_sums_rows(const struct term_sums *sums, const uint64_t *list, const double **rows)
{
    size_t values = (size_t)1 << sums->bits;
    for (int part = 0, first = 0; part < sums->part_count; part++, first += sums->bits) {
        int word = first / 64, shift = first % 64;
        uint64_t value = list[word] >> shift;
        if (shift + sums->bits > 64 && word + 1 < sums->model->words)
            value |= list[word + 1] << (64 - shift);
        rows[part] =
            sums->rows + ((size_t)part * values + (size_t)(value & (values - 1))) * sums->cells;
    }
}
