/* Distances between coordinates. */
#ifndef MLO_MODEL_METRIC_H
#define MLO_MODEL_METRIC_H

#include "megalo/problem.h"

double mlo_distance(megalo_metric metric, int dimensions, const double *a, const double *b);

static inline bool metric_is_integral(megalo_metric metric)
{
    return metric >= MEGALO_METRIC_EUCLIDEAN_ROUNDED;
}

#endif
