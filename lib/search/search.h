/* The heuristic: good routes at any size, offered to the incumbent on the calling thread. */
#ifndef MLO_SEARCH_SEARCH_H
#define MLO_SEARCH_SEARCH_H

#include "model/incumbent.h"

struct search;

/* Cheap: tables are built when first needed. The model, the run and `best` must outlive it. */
megalo_error mlo_search_new(const struct model *model, struct run *run, struct incumbent *best,
                            uint64_t seed, struct search **search);

/* Builds one route in near-linear time, unless `best` has one. Dead ends may leave it without. */
megalo_error mlo_search_first(struct search *search);

/* Improves `best` with a schedule fitted to the slice, and may be called again with another. It
 * ends with the slice, when the run stops or when `best` is settled. It settles `best` itself only
 * where that is trivial, such as N <= 1 or a cost of zero. */
megalo_error mlo_search_run(struct search *search, const struct slice *slice);

/* Accepts NULL. */
void mlo_search_free(struct search *search);

#endif
