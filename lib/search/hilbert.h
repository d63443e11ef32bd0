/* The megalopolises of a problem with coordinates, in the order of a Hilbert curve. */
#ifndef MLO_SEARCH_HILBERT_H
#define MLO_SEARCH_HILBERT_H

#include "model/model.h"

/* A place that stands for a megalopolis: its centre, or a point on the rim of a wide one. */
struct anchor {
    double at[3];
    int owner;
    bool central;
};

struct hilbert {
    struct anchor *anchors;
    int count;
};

/* Takes the anchors from the arena. They are in no order if the run stops. */
megalo_error mlo_hilbert_build(struct hilbert *hilbert, const struct model *model, struct run *run,
                               struct arena *arena);

#endif
