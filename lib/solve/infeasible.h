/* Why a problem has no route. */
#ifndef MLO_SOLVE_INFEASIBLE_H
#define MLO_SOLVE_INFEASIBLE_H

#include "model/model.h"

/* For a model that is proven infeasible. Writes a reason that is enough by itself, if a quick look
 * at the data finds one, and otherwise a general sentence. It asks no callback, and cannot fail. */
void mlo_explain_infeasible(const struct model *model, struct failure *reason);

#endif
