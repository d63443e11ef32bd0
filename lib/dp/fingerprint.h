/* Ranks that hold different problems would mix their values into a false optimum. */
#ifndef MLO_DP_FINGERPRINT_H
#define MLO_DP_FINGERPRINT_H

#include "dp/ranks.h"
#include "model/model.h"

/* Compares a hash of each part of the model between the ranks, and fails the run with the name of
 * the first that differs. Callbacks that read the list are compared along one route. Returns only
 * memory errors; test whether the run has stopped. */
megalo_error mlo_compare_problems(const struct model *model, struct run *run, struct ranks *ranks);

#endif
