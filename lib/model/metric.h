/* Distances between coordinates. */
#ifndef MLO_MODEL_METRIC_H
#define MLO_MODEL_METRIC_H

#include "megalo/problem.h"

double mlo_distance(megalo_metric metric, int dimensions, const double *a, const double *b);

static inline bool metric_is_integral(megalo_metric metric)
{
    return metric >= MEGALO_METRIC_EUCLIDEAN_ROUNDED;
}

/* Half way round the globe, or 0 if the metric is not on one. */
static inline double metric_longest(megalo_metric metric)
{
    return metric == MEGALO_METRIC_GEO ? 21e3 : metric == MEGALO_METRIC_GEOM ? 21e6 : 0;
}

#endif
