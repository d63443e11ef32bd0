/* Finds out how a problem's costs depend on the list, and so how trials are best priced. */
#ifndef MLO_SEARCH_LIST_COSTS_H
#define MLO_SEARCH_LIST_COSTS_H

#include "search/search_tables.h"
#include "search/sequence.h"

/* Judges by the steps of one route what kind its terms are. Fails only for lack of memory. */
megalo_error mlo_choose_pricing(const struct model *model, struct run *run,
                                const struct sequence *route, enum pricing_kind *kind);

/* How many moves may be priced to prepare a search: what about a second, and a tenth of the run's
 * budget, will pay for. */
double mlo_affordable_moves(const struct model *model, const struct run *run);

/* Fills tables->scale, and may give the tables moves that stand in for the fixed
 * ones. It may ask for prices along the route. */
megalo_error mlo_find_scale(struct search_tables *tables, const struct sequence *route);

#endif
