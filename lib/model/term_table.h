/* Terms by row and column: the exit and the entry of a move, or row 0 and the number of a job. */
#ifndef MLO_MODEL_TERM_TABLE_H
#define MLO_MODEL_TERM_TABLE_H

#include "model/sums.h"

struct term_table {
    struct term *terms; /* Sorted by row, then by column. NULL if there are none. */
    int count;
    /* The first term of each cell, with one more at the end. Where cells are too many, it is by
     * row instead, and `columns` has the column of each term. */
    int *first, *columns;
    size_t width;
};

static inline struct terms term_table_find(const struct term_table *table, int row, int column)
{
    if (!table->terms)
        return (struct terms){NULL, 0};
    if (!table->columns) {
        const int *first = table->first + (size_t)row * table->width + column;
        return (struct terms){table->terms + first[0], first[1] - first[0]};
    }
    int low = table->first[row], end = table->first[row + 1];
    for (int high = end; low < high;) {
        int middle = low + (high - low) / 2;
        if (table->columns[middle] < column)
            low = middle + 1;
        else
            high = middle;
    }
    int past = low;
    while (past < end && table->columns[past] == column)
        past++;
    return (struct terms){table->terms + low, past - low};
}

#endif
