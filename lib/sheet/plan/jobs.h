/* Adding candidates: their passes and leads, and the parts whose voids would forbid them. */
#ifndef MLO_SHEET_PLAN_JOBS_H
#define MLO_SHEET_PLAN_JOBS_H

#include "sheet/plan/holding.h"
#include "sheet/plan/spots.h"

struct job_maker {
    struct preparation *preparation;
    struct holding holding;
    struct spot_finder finder;
    int *asked; /* By contour: the last question that it answered. */
    int question;
};

bool mlo_job_maker_init(struct job_maker *maker, struct neighbours *neighbours);

/* Adds the passes of the holding's job and their closers to the choices, and describes them in
 * `candidate`. A whole loop is pierced at `spot`. False for a reason that prepare.h gives. */
bool mlo_make_job(struct job_maker *maker, const struct spot *spot, struct candidate *candidate);

#endif
