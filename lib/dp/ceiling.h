/* A quick upper bound on the optimum, which decides how narrow the values can be. */
#ifndef MLO_DP_CEILING_H
#define MLO_DP_CEILING_H

#include "model/model.h"

/* For a model without terms or callbacks on the list. `known_cost` is that of a route, or infinite.
 * The ceiling may be infinite too. Returns only memory errors. */
megalo_error mlo_find_ceiling(const struct model *model, struct run *run, double known_cost,
                              double *ceiling);

#endif
