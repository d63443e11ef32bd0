/* Exact windows: stretches of the best route, solved again by the full recursion. */
#ifndef MLO_SEARCH_WINDOWS_H
#define MLO_SEARCH_WINDOWS_H

#include "search/team.h"

/* Tries ever wider windows until one worker has done `patience` work without a gain. */
megalo_error mlo_search_windows(struct team *team, double patience);

/* Settles the incumbent if the recursion on the whole problem takes no more than `work`. */
megalo_error mlo_search_whole(struct team *team, double work);

#endif
