/* The middles of the slots that are too narrow for the tool to go round. */
#ifndef MLO_SHEET_PLAN_SLITS_H
#define MLO_SHEET_PLAN_SLITS_H

#include "sheet/plan/neighbours.h"

struct slit {
    struct range path; /* In slits.segments. It has no segment once it is joined to another. */
    double width;      /* The least. */
};

struct slits {
    ARRAY_OF(struct slit) list;
    ARRAY_OF(struct segment) segments;
};

/* Replaces the content of `slits`, which lives in the preparation's arena. The outline has the
 * scrap on its left. False if memory runs out or the watch cancels. */
bool mlo_find_slits(struct slits *slits, struct preparation *preparation,
                    const struct segment *outline, int count);

#endif
