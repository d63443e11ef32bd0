/* Terms without a curve, summed in advance for every value of each part of a list.
 *
 * A part is a few consecutive megalopolises. Its table has a row for each choice of which of them
 * remain, and a cell in that row for each move or job. The cost for a list is then the sum of one
 * row of each part, which vectors add many cells at a time. */
#ifndef MLO_DP_TERM_SUMS_H
#define MLO_DP_TERM_SUMS_H

#include "model/model.h"

enum { MOST_PART_BITS = 8, CELLS_AT_ONCE = 8 };

struct term_sums {
    const struct model *model;
    int bits, part_count; /* Both 0 if there are no tables. */
    size_t cells;         /* In a row; a multiple of CELLS_AT_ONCE. */
    double *rows;
    double *scratch;
};

/* Whether the tables can stand for these terms. A curve rules that out, and so do amounts that
 * cancel, whose rounding errors would depend on the order of the sum. */
bool mlo_terms_are_summable(struct terms terms);

double mlo_term_sums_bytes(const struct model *model, double cells, int bits);

static inline int term_sums_parts(const struct model *model, int bits)
{
    return bits > 0 ? (model->size + bits - 1) / bits : 0;
}

/* Test arena->failed, then fill every cell. */
void mlo_term_sums_init(struct term_sums *sums, const struct model *model, size_t cells, int bits,
                        struct arena *arena);

/* Fills CELLS_AT_ONCE cells from summable terms. */
void mlo_term_sums_fill(struct term_sums *sums, size_t first_cell, const struct terms *terms);

/* Writes the row of each part. */
void mlo_term_sums_rows(const struct term_sums *sums, const uint64_t *list, const double **rows);

#endif
