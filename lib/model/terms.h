/* Compiles a problem's terms: those that it lists, and those that it gives on demand. */
#ifndef MLO_MODEL_TERMS_H
#define MLO_MODEL_TERMS_H

#include "model/term_maker.h"

/* Fills in the model's two tables of terms. `tabulate` is as for mlo_model_build(). */
megalo_error mlo_model_set_terms(struct model *model, bool tabulate);

/* Adds to costs[x] the terms of the move that ends a route, from each exit x below `count` to the
 * point `target`. */
megalo_error mlo_add_last_move_terms(const struct model *model, int count, int target,
                                     double *costs);

/* Asks the problem's callback about `count` moves, from the points `from` to the points `to`. */
void mlo_ask_move_terms(struct term_maker *maker, const struct arc *arcs, const int *from,
                        const int *to, int count);

#endif
