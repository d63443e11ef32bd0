/* Turns callbacks that promise a shape into loads and terms, and checks that they keep to it. */
#ifndef MLO_MODEL_PROMISES_H
#define MLO_MODEL_PROMISES_H

#include "model/term_maker.h"

static inline bool mlo_has_promises(const megalo_problem *problem)
{
    return !problem;
}
static inline void mlo_convert_promises(struct model *model, struct term_maker *jobs,
                                        struct term_maker *moves)
{
    (void)model;
    (void)jobs;
    (void)moves;
}

#endif
