/* Fixed points with ranks that change, for finding the nearest one of the highest rank. */
#ifndef MLO_SHEET_PLAN_NEAREST_H
#define MLO_SHEET_PLAN_NEAREST_H

#include "sheet/box_tree.h"

struct ranked_points {
    struct box_tree tree;
    int *ranks;  /* For each node of the tree, the highest below it. All start at 0. */
    int *leaves; /* By point. */
};

/* Takes at least one point, each as a box. The result lives in the arena. */
bool mlo_ranked_build(struct ranked_points *points, struct arena *arena, const struct box *boxes,
                      int count);

void mlo_ranked_set(struct ranked_points *points, int point, int rank);

int mlo_ranked_nearest(const struct ranked_points *points, struct point from);

#endif
