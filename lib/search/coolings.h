/* Coolings in which each worker has a whole route of its own. The best that they find is offered.
 *
 * Temperatures are in units of the melting point, and `work` is that of one worker. */
#ifndef MLO_SEARCH_COOLINGS_H
#define MLO_SEARCH_COOLINGS_H

#include "search/team.h"

/* Every worker starts from the best route. */
void mlo_cool_best(struct team *team, double hot, double cold, double work);

/* Each goes on from where it stands, so mlo_cool_best must have come first. */
void mlo_cool_on(struct team *team, double hot, double cold, double work);

/* Each wanders on, far above the melting point, and forgets its best route. */
void mlo_scramble(struct team *team, double work);

#endif
