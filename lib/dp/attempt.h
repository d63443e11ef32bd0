/* The recursion in one form: a climb for each finish, and the trace of the best route. */
#ifndef MLO_DP_ATTEMPT_H
#define MLO_DP_ATTEMPT_H

#include "dp/form.h"
#include "dp/ranks.h"
#include "model/incumbent.h"

struct attempt {
    const struct model *model; /* Not empty. */
    struct run *run;
    struct ranks *ranks;
    struct incumbent *best;
    const struct profile *profile; /* Of the full list. */
    struct step_form form;
    double spare; /* Memory beyond the least that the form needs. */
    /* What a rounded form was made for. An attempt that fails may lower it to a better guess. */
    double ceiling;

    bool counted; /* The run's statistics have the lists and positions. */
    bool settled; /* An exact form always settles the problem, unless the run stops. */
};

megalo_error mlo_attempt(struct attempt *attempt);

#endif
