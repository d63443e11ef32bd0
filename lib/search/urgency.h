/* Orders that suit the curves of loads, after the rules of thumb for scheduling one machine. */
#ifndef MLO_SEARCH_URGENCY_H
#define MLO_SEARCH_URGENCY_H

#include "base/sort.h"
#include "search/construct.h"

/* Sorts `order`, and keeps it where the rule sees no difference. The other two arrays are room
 * for N items. */
void mlo_sort_by_urgency(const struct model *model, enum order_rule rule, int *order,
                         struct keyed *scratch, double *keys);

#endif
