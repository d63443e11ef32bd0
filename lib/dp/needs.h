/* What the recursion will need, and how many layers it can keep. */
#ifndef MLO_DP_NEEDS_H
#define MLO_DP_NEEDS_H

#include "dp/count.h"
#include "dp/full.h"
#include "dp/ranks.h"
#include "dp/step.h"

/* The trace records members of a list in 16 bits. */
enum { FULL_SIZE_LIMIT = UINT16_MAX };

/* The work to spend on counting the lists within one of this size, before it is solved. */
double mlo_counting_effort(const struct model *model, int size);

/* For one of `ranks`, memory in use included. */
struct full_size mlo_size_of(const struct model *model, const struct run *run,
                             const struct ranks *ranks, const struct profile *profile,
                             struct step_form form);

/* The layers next to the start are kept for the trace. Bytes are those of all ranks together. */
struct keeping {
    int first; /* No layer below this is kept. */
    double bytes;
};

/* `spare` is the memory left on one rank beyond the least that the recursion needs. */
struct keeping mlo_choose_keeping(const struct model *model, const struct ranks *ranks,
                                  const struct profile *profile, struct step_form form,
                                  double spare);

/* The bytes that a kept layer takes. */
double mlo_kept_bytes(const struct model *model, enum lane lane, double lists, double choices,
                      double positions);

#endif
