/* Meeting the needs of a job. A holder is a track that holds a piece for as long as it remains. */
#ifndef MLO_SHEET_PLAN_HOLDER_SETS_H
#define MLO_SHEET_PLAN_HOLDER_SETS_H

#include "sheet/plan/holding.h"

/* A job that can be held in more ways, or needs more at once, is not offered in each. */
enum { MOST_HOLDER_SETS = 16, MOST_IN_A_SET = 4 };

struct holder_set {
    int tracks[MOST_IN_A_SET];
    int count;
};

/* Whether a holder is sure to remain: it is above the track, or `remains` says so, by track. */
bool mlo_need_is_met(const struct holding *holding, const bool *remains, struct need need);

/* The holder that comes last in the safe order, if it is after the track; else -1. */
int mlo_safe_holder(const struct holding *holding, struct need need);

/* Lists each way to meet all the needs of the job by further holders, and returns how many there
 * are, or -1 if too many. `remains` is left as it was. */
int mlo_holder_sets(const struct holding *holding, bool *remains,
                    struct holder_set sets[MOST_HOLDER_SETS]);

#endif
