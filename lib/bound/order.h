/* The order that pairs and declared rules force together.
 *
 * Take megalopolises off the end of a route, one at a time: one may go when its successors are
 * gone and it has an entry that nothing still there closes. Taking one off never holds another
 * back, so greed is exact. What cannot go while b is kept must come before b. The same holds from
 * the front, for the entries that are closed while something remains. */
#ifndef MLO_BOUND_ORDER_H
#define MLO_BOUND_ORDER_H

#include "model/model.h"

/* Only the jobs that cost at most dearest[j] count; NULL admits every finite cost. Sets `possible`
 * to false if no order exists. `ancestors` is NULL, or zeroed room for the closure. */
megalo_error mlo_order_derive(const struct model *model, struct run *run, const double *dearest,
                              uint64_t *ancestors, bool *possible);

#endif
