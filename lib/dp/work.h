/* How long the recursion takes, in the run's unit of work. */
#ifndef MLO_DP_WORK_H
#define MLO_DP_WORK_H

#include "dp/form.h"

/* The terms of an average move or job. */
struct term_averages {
    double having, unsummable; /* The shares that have terms, and terms that sums cannot take. */
    double amounts;            /* Those that the pricer reads for one that has terms. */
};

struct term_census {
    struct term_averages moves, jobs;
};

struct term_census mlo_term_census(const struct model *model);

/* The work for each thing that the step meets. */
struct step_work {
    double list, choice, entry, position, operation;
};

/* Callbacks are left out, as the pricer counts them. */
struct step_work mlo_step_work(const struct model *model, const struct term_census *census,
                               struct step_form form);

/* A guess for the whole recursion, callbacks and tables included, for all workers together. */
double mlo_work_of(const struct model *model, const struct term_census *census,
                   const struct profile *profile, struct step_form form);

#endif
