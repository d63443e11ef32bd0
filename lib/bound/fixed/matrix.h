/* The rows and columns of the program, laid out for gradient steps.
 *
 * The rows are the states' balances, then the visits, the cuts and the combs. Columns with the same
 * move lie in the same of those later rows, so these are listed once for the move. */
#ifndef MLO_BOUND_FIXED_MATRIX_H
#define MLO_BOUND_FIXED_MATRIX_H

#include "bound/fixed/program.h"

enum { MOST_PARTS = 4 }; /* Each has sums of its own, which must be added up. */

struct column_rows {
    int tail, head, move;
    double cost;
};

/* One worker's moves, and their columns. */
struct matrix_part {
    _Alignas(64) int first_move, end_move, first_column, end_column;
    double *sums;            /* By row: the flow of those columns through it. */
    int *first_item, *items; /* By row from the first visit: those moves that lie in it. */
};

struct matrix {
    struct program *program;
    struct relaxation *relaxation;
    int *row_of; /* By state, counted from 1. */
    int first_visit, first_cut, first_comb, row_count;
    struct column_rows *arcs;
    int *first_row, *rows; /* By move. */
    int64_t work;          /* Of one step. */
    int workers;
    struct matrix_part parts[MOST_PARTS];
};

/* Sorts the program's columns, and lists its moves with no flow. False if memory runs out. */
bool mlo_matrix_build(struct matrix *matrix, struct program *program, struct arena *arena);

#endif
