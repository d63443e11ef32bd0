/* Dense terms in the form that is quickest to add up: for each move or job, one row of whole
 * numbers.
 *
 * Whole numbers take half the memory of doubles, and a compiler may add them in any order. They
 * count units of about a millionth of a step's amounts, so routes that differ by less look alike.
 * The exact methods and the incumbent do not use them. */
#ifndef MLO_SEARCH_TERM_ROWS_H
#define MLO_SEARCH_TERM_ROWS_H

#include "model/pricer.h"
#include "search/search_tables.h"

struct row_head {
    int64_t key; /* One more than the number of the job or the move; 0 while the slot is empty. */
    double base; /* The cost of an empty list, with the fixed part. NaN if no row can hold it. */
};

/* A row is made when it is first needed, in a slot that a later one may take. */
struct term_rows {
    struct row_head *heads;
    int32_t *amounts;
    int32_t *remains; /* For each megalopolis in the pricer's list all bits are set. */
    double *merged;   /* Room for one row before it is rounded. */
    size_t width, slot_count;
    bool hashed; /* There are fewer slots than rows. */
    double unit;
};

/* Takes its memory from the arena; test arena->failed. */
void mlo_term_rows_init(struct term_rows *rows, const struct search_tables *tables,
                        struct pricer *pricer, struct arena *arena);

/* As mlo_price_moves() and mlo_price_jobs() for one, under the pricer's list. */
double mlo_row_move(struct term_rows *rows, struct pricer *pricer, int exit, int entry);
double mlo_row_job(struct term_rows *rows, struct pricer *pricer, int job);

/* What each pays more while megalopolis k remains, or 0 if no row can hold it. */
double mlo_move_amount(struct term_rows *rows, struct pricer *pricer, int exit, int entry, int k);
double mlo_job_amount(struct term_rows *rows, struct pricer *pricer, int job, int k);

#endif
