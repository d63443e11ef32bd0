/* Asks once for the costs that no list changes, and keeps them in the model. */
#ifndef MLO_MODEL_TABLES_H
#define MLO_MODEL_TABLES_H

#include "model/model.h"

/* Both return only memory errors; the others are in the model's run. */
megalo_error mlo_model_tabulate_finish(struct model *model);

/* Leaves no table if the run stops first. */
megalo_error mlo_model_tabulate_moves(struct model *model);

/* What a table of a callback's answers may take. */
struct table_budget {
    double started, seconds, bytes;
};

struct table_budget mlo_table_budget(const struct run *run);

/* Whether a table will keep within its budget, if a `part` of it took `answers` and `bytes`. */
bool mlo_table_fits(const struct table_budget *budget, double part, double answers, double bytes);

#endif
