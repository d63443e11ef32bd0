/* What kind of numbers a model's loads and terms can add to a cost. */
#ifndef MLO_MODEL_CHARGES_H
#define MLO_MODEL_CHARGES_H

#include "model/model.h"

/* Each includes those before it. With none, they can still forbid. */
enum charges { CHARGES_NONE, CHARGES_WHOLE, CHARGES_REAL };

/* Supposing that the fixed costs are whole. */
enum charges mlo_model_charges(const struct model *model);

#endif
