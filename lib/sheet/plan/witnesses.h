/* Meeting the needs of a job. A witness is a track that holds a piece, and so must remain. */
#ifndef MLO_SHEET_PLAN_WITNESSES_H
#define MLO_SHEET_PLAN_WITNESSES_H

#include "sheet/plan/holding.h"

/* A job that can be held in more ways, or needs more at once, is not offered in each. */
enum { MOST_WITNESS_SETS = 16, MOST_WITNESSES = 4 };

struct witness_set {
    int tracks[MOST_WITNESSES];
    int count;
};

/* Whether a witness is sure to remain: it is above the track, or `remains` says so, by track. */
bool mlo_need_is_met(const struct holding *holding, const bool *remains, struct need need);

/* The witness that comes last in the safe order, if it is after the track; else -1. */
int mlo_safe_witness(const struct holding *holding, struct need need);

/* Lists each way to meet all the needs of the job by further witnesses, and returns how many there
 * are, or -1 if too many. `remains` is left as it was. */
int mlo_witness_sets(const struct holding *holding, bool *remains,
                     struct witness_set sets[MOST_WITNESS_SETS]);

#endif
