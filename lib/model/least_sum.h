/* The least that a sum over the list can be, given the precedence pairs. */
#ifndef MLO_MODEL_LEAST_SUM_H
#define MLO_MODEL_LEAST_SUM_H

#include "model/model.h"

/* Writes the least sum of `weights` over the lists under which `entered` may follow `left`. Either
 * may be -1, for any. It is infinite if there is no such list, or if the run stops. False if
 * memory runs out. */
bool mlo_least_sum(const struct model *model, struct run *run, const double *weights, int left,
                   int entered, double *least);

#endif
