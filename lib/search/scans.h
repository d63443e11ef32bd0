/* What inserting a megalopolis does to all other steps, found for every place in one pass. */
#ifndef MLO_SEARCH_SCANS_H
#define MLO_SEARCH_SCANS_H

#include "search/searcher.h"

/* Past this length, one scan would take as long as a whole ruin without it. */
enum { LONGEST_SCAN = 500 };

static inline bool has_scan(const struct searcher *searcher)
{
    return searcher->scanned && searcher->chain.member_count <= LONGEST_SCAN;
}

/* Fills searcher->scanned for the absent j, by the curves of loads or else by dense terms. */
void mlo_scan_places(struct searcher *searcher, int j);

#endif
