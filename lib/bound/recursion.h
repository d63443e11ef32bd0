/* The bounded recursion: the layers of positions, built from the start, less those whose cost and
 * bound cannot beat the best route. */
#ifndef MLO_BOUND_RECURSION_H
#define MLO_BOUND_RECURSION_H

#include "bound/bound.h"

struct pass {
    int width;                 /* About the most positions that a layer needs to keep. */
    const struct slice *slice; /* The pass gives up when this ends. */

    /* Results. */
    bool ended;   /* It reached the last layer, or an empty one. */
    bool exact;   /* It ended, and the width dropped nothing: there is no more to learn. */
    double bound; /* What it proved, if it ended. */
};

/* Offers the best route that it finds and raises the lower bound. The bound must be open. */
megalo_error mlo_pass_run(struct bound *bound, struct pass *pass);

#endif
