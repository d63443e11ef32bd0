/* A lower bound on a move's or a job's cost that is a constant plus an amount for each megalopolis
 * that remains. It is the cost itself unless curves or callbacks play a part. */
#ifndef MLO_BOUND_TERMS_LINES_H
#define MLO_BOUND_TERMS_LINES_H

#include "model/pricer.h"

struct line {
    double constant;
    double *amounts; /* By megalopolis. */
    double largest;  /* A part with larger numbers than this is cut down, or left out. */
    double size;     /* Of all that went into it, for the error of rounding. */
};

/* Each overwrites the line. An infinite constant forbids the step. */
void mlo_line_of_move(struct line *line, struct pricer *pricer, int exit, int entry);
void mlo_line_of_job(struct line *line, const struct model *model, int job);

#endif
