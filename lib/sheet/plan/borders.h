/* The edges of the kerfs of tracks that touch. What no other kerf covers of them is a border: it
 * bounds the metal that is left. */
#ifndef MLO_SHEET_PLAN_BORDERS_H
#define MLO_SHEET_PLAN_BORDERS_H

#include "sheet/plan/neighbours.h"

/* It has the metal on its left. */
struct border {
    struct range edges;
    int track;
    bool inner; /* It is inside a closed track. */
};

struct borders {
    ARRAY_OF(struct border) list;
    ARRAY_OF(struct segment) edges;
};

/* Also gives those tracks their spans, as if each border were a piece. It all lives in the arena of
 * `neighbours`, and is incomplete if that has failed or they gave up. */
void mlo_find_borders(struct neighbours *neighbours, struct borders *borders);

#endif
