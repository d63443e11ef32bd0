/* The equidistant of a closed outline, with arcs kept as arcs. */
#ifndef MLO_SHEET_PLAN_OFFSET_H
#define MLO_SHEET_PLAN_OFFSET_H

#include "sheet/plan/loops.h"

/* No loop comes closer to the outline than its distance less this. */
#define OFFSET_SLACK 5e-4

struct offset {
    /* Scrap is on their left. Pockets of scrap come first, and the rim of a part is last. There is
     * none if a hole is too small, or if the outline of a part has no equidistant. */
    struct loops loops;
    double distance; /* As asked for, or a hair less. */
    bool loses;      /* Some of the outline is out of the tool's reach, such as `lost`. */
    struct point lost;
};

/* The outline has the scrap on its left: a part runs clockwise and a hole counter-clockwise.
 * False if memory runs out or the watch cancels. */
bool mlo_offset(struct offset *offset, const struct segment *outline, int count, double distance,
                struct watch *watch);

/* Works out `loses` again, for a tool that follows some further segments as well. */
bool mlo_offset_review(struct offset *offset, const struct segment *outline, int count,
                       const struct segment *also, int also_count, struct watch *watch);

#endif
