/* Levels: whole numbers that stand for the load that is left.
 *
 * Each megalopolis has a size of 1 or more, and the level of a list is the sum of its sizes. Every
 * level knows the range of each load over its lists. Any sizes are valid. Where they are in
 * proportion to a load's weights, the ranges of that load are single values. */
#ifndef MLO_BOUND_LOADS_LEVELS_H
#define MLO_BOUND_LOADS_LEVELS_H

#include "model/incumbent.h"

/* Empty if `low` is above `high`. */
struct load_range {
    double low, high;
};

struct levels {
    struct arena arena;
    const struct model *model;
    int *sizes;
    int top;                   /* The level of the full list. */
    struct load_range *ranges; /* By level, then by load. */
};

/* Whether the ranges take a sensible time to find. */
bool mlo_levels_fit(const struct model *model);

/* A guess at `top`, for sizes that follow the first load. */
double mlo_levels_guess(const struct model *model);

/* Chooses the sizes under which the best route looks dearest. `tails_matter` unless moves cost the
 * same wherever they start: each level then takes more arcs. Release the arena in any case. */
megalo_error mlo_levels_build(struct levels *levels, const struct incumbent *best,
                              bool tails_matter);

/* The range of a load over the lists of a level that hold j. The level must be j's size or more. */
static inline struct load_range levels_range(const struct levels *levels, int level, int j, int l)
{
    size_t count = (size_t)levels->model->load_count;
    struct load_range with = levels->ranges[(size_t)level * count + (size_t)l];
    struct load_range without =
        levels->ranges[(size_t)(level - levels->sizes[j]) * count + (size_t)l];
    double weight = levels->model->loads[l].weights[j];
    return (struct load_range){MAX(with.low, without.low + weight),
                               MIN(with.high, without.high + weight)};
}

#endif
