/* Asks once for the costs that no list changes, and keeps them in the model. */
#ifndef MLO_MODEL_TABLES_H
#define MLO_MODEL_TABLES_H

#include "model/model.h"

/* Both return only memory errors; the others are in the model's run. */
megalo_error mlo_model_tabulate_finish(struct model *model);

/* Leaves no table if the run stops first. */
megalo_error mlo_model_tabulate_moves(struct model *model);

#endif
