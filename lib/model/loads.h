/* Compiles a problem's loads. */
#ifndef MLO_MODEL_LOADS_H
#define MLO_MODEL_LOADS_H

#include "model/model.h"

/* Needs the pairs. Leaves room for one more load, which promises may add. A load that can make a
 * move cost less than its fixed cost is an error, recorded in the run. */
megalo_error mlo_model_set_loads(struct model *model);

/* Puts a load's weights and base on their grid, and sets its slack. */
void mlo_load_round(struct load *load, int size);

/* It is an error if the loads can scale a move past the largest cost. */
megalo_error mlo_model_check_scaled_moves(const struct model *model);

#endif
