/* Counts the layers of the recursion without building them. */
#ifndef MLO_DP_COUNT_H
#define MLO_DP_COUNT_H

#include "model/model.h"

struct layer_count {
    double lists;     /* |G_s| */
    double choices;   /* The sum of |I(K)| over G_s. */
    double entries;   /* The same, weighted by entries. */
    double positions; /* |D_s|, without the starts. */
};

/* The sums and minima of the layer's products, if its lists were all alike. */
static inline double layer_operations(const struct layer_count *layer)
{
    return layer->lists < INFINITY ? layer->entries / layer->lists * layer->positions : INFINITY;
}

struct profile {
    int size;                   /* Of the top list. */
    struct layer_count *layers; /* From 0 to `size`. */
    bool complete;              /* If not, the counts are lower bounds. */
};

/* Counts the lists within the essential list `top`. Gives up after `effort` work, when the run
 * stops, or at the memory limit. The profile lives in the arena. */
megalo_error mlo_count_layers(const struct model *model, const uint64_t *top, struct run *run,
                              double effort, struct arena *arena, struct profile *profile);

#endif
