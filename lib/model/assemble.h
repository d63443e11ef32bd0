/* The steps that a whole model and a window share. In order: take the arrays and fill them, set the
 * pairs, add and set the rules, fill in starts and finishes, and complete. */
#ifndef MLO_MODEL_ASSEMBLE_H
#define MLO_MODEL_ASSEMBLE_H

#include "model/model.h"

/* Needs the counts, or upper bounds on them, which the caller lowers afterwards. */
bool mlo_model_take_arrays(struct model *model);

/* From the jobs and the `first_` arrays by megalopolis, works out those by entry and exit. */
void mlo_model_index(struct model *model);

/* Uses `pairs` as scratch. */
bool mlo_model_set_pairs(struct model *model, struct links *pairs);

/* Stand for a megalopolis outside the model. */
enum { ALREADY_DONE = -1, NEVER_DONE = -2 };

/* Keeps a rule in `kept`, unless it can be decided now. */
bool mlo_model_add_rule(struct model *model, struct links kept[2], megalo_rule rule, int entry,
                        int other);

/* Frees `kept`. */
bool mlo_model_set_rules(struct model *model, struct links kept[2]);

/* Whether a table of this model's moves is worth its memory. */
bool mlo_model_wants_table(const struct model *model);

/* Sets the flags. */
void mlo_model_complete(struct model *model);

#endif
