/* Turns callbacks that promise a shape into loads and terms, and checks that they keep to it. */
#ifndef MLO_MODEL_PROMISES_H
#define MLO_MODEL_PROMISES_H

#include "model/pricer.h"
#include "model/term_maker.h"

bool mlo_has_promises(const megalo_problem *problem);

/* Converts each callback whose answers fit the time and the memory, and clears its flag in the
 * model. Errors are left in the makers. */
void mlo_convert_promises(struct model *model, struct term_maker *jobs, struct term_maker *moves);

/* Whether the model no longer asks one of the problem's surcharges or its constraint. */
bool mlo_model_is_converted(const struct model *model);

/* The cost of a valid route by the callbacks themselves, which `literal` asks. If a step's differs
 * from the converted model's, it fails the run. It leaves both lists changed. */
double mlo_check_promises(struct pricer *pricer, struct pricer *literal, int start,
                          const int *jobs);

#endif
