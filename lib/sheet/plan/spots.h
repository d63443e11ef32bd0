/* Choosing where a whole loop may be pierced. */
#ifndef MLO_SHEET_PLAN_SPOTS_H
#define MLO_SHEET_PLAN_SPOTS_H

#include "sheet/plan/leads.h"
#include "sheet/plan/neighbours.h"

/* On a sheet with more tracks, each gets fewer candidates. */
enum { LARGE_SHEET = 1000 };

struct spot_finder {
    struct surroundings surroundings;
    const struct neighbours *neighbours;
    double spacing;
    int hurried; /* Tracks that got few slots, as time was up. */

    int track;
    struct spot *slots; /* The best place in each of `slot_count` equal stretches of the track. */
    int slot_count;
    double least_room; /* That a slot should have, to be offered. */
};

bool mlo_spot_finder_init(struct spot_finder *finder, const struct neighbours *neighbours);

/* Sets `track` and its slots. */
void mlo_fill_slots(struct spot_finder *finder, int track);

/* The roomiest of a few places in a stretch of that track. */
struct spot mlo_spot_within(struct spot_finder *finder, double from, double length);

struct spot mlo_spot_along(struct spot_finder *finder, double distance);

#endif
