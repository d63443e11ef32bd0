/* What the fixed costs of a model's steps say about its dearest one. Both functions read every
 * step, and say nothing new if those are too many or the run stops. */
#ifndef MLO_SOLVE_STEP_COSTS_H
#define MLO_SOLVE_STEP_COSTS_H

#include "model/model.h"

/* A lower bound on the dearest step: each megalopolis must be entered and left somehow. */
double mlo_dearest_step_floor(const struct model *model);

/* No step costs more than `level` but less than this, which may be `level` itself. */
double mlo_next_step_cost(const struct model *model, double level);

#endif
