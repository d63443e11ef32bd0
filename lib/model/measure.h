/* How long a model's callbacks take, which decides what methods can finish in time. */
#ifndef MLO_MODEL_MEASURE_H
#define MLO_MODEL_MEASURE_H

#include "model/model.h"

/* Raises model->answer_work to the nanoseconds that one answer takes, in questions like those of
 * the full recursion. It asks only about steps that a route could take. Unless time is the only
 * limit it does nothing, so that other runs repeat. */
megalo_error mlo_measure_callbacks(struct model *model);

#endif
